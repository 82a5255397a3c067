rule_files:
  - alerts.yaml
evaluation_interval: 1m

tests:
  - name: a window that waits on and on is stalled, and slow windows that finish are not
    interval: 1m
    input_series:
      - series: basketflow_window_wait_seconds{pipeline="stuck", partition="0"}
        values: 0+60x10 0
      - series: basketflow_window_wait_seconds{pipeline="stuck", partition="1"}
        values: 0x11
      - series: basketflow_window_wait_seconds{pipeline="slow", partition="0"}
        values: 0+60x4 0+60x4 0 60
    alert_rule_test:
      - { eval_time: 6m, alertname: BasketflowWindowStalled, exp_alerts: [] }
      - eval_time: 7m
        alertname: BasketflowWindowStalled
        exp_alerts:
          - exp_labels: { pipeline: stuck, severity: critical }
            exp_annotations:
              summary: A window of job stuck has waited for over five minutes.
              description: Look for a partition that is behind, and check that a reconciler runs.
      - { eval_time: 11m, alertname: BasketflowWindowStalled, exp_alerts: [] }

  - name: a job whose workers are gone is reported, and one whose partitions moved is not
    interval: 1m
    input_series:
      - series: basketflow_open_windows{pipeline="gone", instance="a", partition="0"}
        values: 0 0 stale
      - series: basketflow_open_windows{pipeline="moved", instance="b", partition="0"}
        values: 0 0 stale
      - series: basketflow_open_windows{pipeline="moved", instance="c", partition="0"}
        values: _ _ _ 0x70
    alert_rule_test:
      - { eval_time: 6m, alertname: BasketflowNoWorkers, exp_alerts: [] }
      - eval_time: 8m
        alertname: BasketflowNoWorkers
        exp_alerts:
          - exp_labels: { pipeline: gone, severity: warning }
            exp_annotations:
              summary: No worker of job gone has reported for five minutes.
              description: Unless the job was meant to end, start it again. It carries on where it stopped.
      - { eval_time: 65m, alertname: BasketflowNoWorkers, exp_alerts: [] }

  - name: lag is reported when it is large and grows, not when it is small, steady or shrinking
    interval: 1m
    input_series:
      - series: basketflow_consumer_lag_records{pipeline="growing", partition="0"}
        values: 6000+100x20
      - series: basketflow_consumer_lag_records{pipeline="growing", partition="1"}
        values: 6000x20
      - series: basketflow_consumer_lag_records{pipeline="small", partition="0"}
        values: 0+100x20
      - series: basketflow_consumer_lag_records{pipeline="steady", partition="0"}
        values: 50000x20
      - series: basketflow_consumer_lag_records{pipeline="catching-up", partition="0"}
        values: 900000-10000x20
      - series: basketflow_source_lag_records{pipeline="ingesting", partition="0"}
        values: 12000+100x20
    alert_rule_test:
      - { eval_time: 14m, alertname: BasketflowLagGrowing, exp_alerts: [] }
      - eval_time: 16m
        alertname: BasketflowLagGrowing
        exp_alerts:
          - exp_labels: { pipeline: growing, severity: warning }
            exp_annotations:
              summary: Job growing has been falling behind its topic for ten minutes.
              description: Add workers, up to one a partition, or raise the threshold.
          - exp_labels: { pipeline: ingesting, severity: warning }
            exp_annotations:
              summary: Job ingesting has been falling behind its topic for ten minutes.
              description: Add workers, up to one a partition, or raise the threshold.

  - name: dead letters are reported for ten minutes, even those from before the first scrape
    interval: 1m
    input_series:
      - series: basketflow_dead_letters_total{pipeline="casts", reason="undecodable"}
        values: 3x40
      - series: basketflow_dead_letters_total{pipeline="casts", reason="late"}
        values: 0x19 1x20
    alert_rule_test:
      - eval_time: 1m
        alertname: BasketflowDeadLetters
        exp_alerts:
          - exp_labels: { pipeline: casts, reason: undecodable, severity: warning }
            exp_annotations:
              summary: Job casts has set aside undecodable records.
              description: Some window lacks them. The job's dead-letter topic holds each, with the cause.
      - { eval_time: 15m, alertname: BasketflowDeadLetters, exp_alerts: [] }
      - eval_time: 21m
        alertname: BasketflowDeadLetters
        exp_alerts:
          - exp_labels: { pipeline: casts, reason: late, severity: warning }
            exp_annotations:
              summary: Job casts has set aside late records.
              description: Some window lacks them. The job's dead-letter topic holds each, with the cause.
      - { eval_time: 35m, alertname: BasketflowDeadLetters, exp_alerts: [] }

  - name: a failed window is reported, and finished ones are not
    interval: 1m
    input_series:
      - series: basketflow_windows_total{pipeline="casts", outcome="finished"}
        values: 1+1x40
      - series: basketflow_windows_total{pipeline="casts", outcome="failed"}
        values: 1x19 2x20
    alert_rule_test:
      - eval_time: 1m
        alertname: BasketflowWindowFailed
        exp_alerts: &failed
          - exp_labels: { pipeline: casts, severity: warning }
            exp_annotations:
              summary: Job casts has published a window as failed.
              description: The reconciler's log gives the cause, usually a threshold that is too low.
      - { eval_time: 15m, alertname: BasketflowWindowFailed, exp_alerts: [] }
      - { eval_time: 21m, alertname: BasketflowWindowFailed, exp_alerts: *failed }

  - name: misuse is reported while it lasts, and after it has stopped the job, but not for a moment
    interval: 1m
    input_series:
      - series: basketflow_misuse{pipeline="casts", kind="spread"}
        values: 1x9 0x50
      - series: basketflow_misuse{pipeline="casts", kind="stuck"}
        values: 0x9 1 0x49
      - series: basketflow_misuse{pipeline="casts", kind="stopped"}
        values: _x20 1
    alert_rule_test:
      - eval_time: 5m
        alertname: BasketflowMisuse
        exp_alerts:
          - exp_labels: { pipeline: casts, kind: spread, severity: critical }
            exp_annotations:
              summary: Job casts has a fault in its feed, of the kind "spread".
              description: &cure Its counts are wrong or short, or no window comes. `basketflow status` gives the cause and the cure.
      - { eval_time: 13m, alertname: BasketflowMisuse, exp_alerts: [] }
      - eval_time: 40m
        alertname: BasketflowMisuse
        exp_alerts:
          - exp_labels: { pipeline: casts, kind: stopped, severity: critical }
            exp_annotations:
              summary: Job casts has a fault in its feed, of the kind "stopped".
              description: *cure
