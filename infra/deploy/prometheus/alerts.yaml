groups:
  - name: basketflow
    rules:
      - alert: BasketflowWindowStalled
        expr: max by (pipeline) (basketflow_window_wait_seconds) > 300
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: A window of job {{ $labels.pipeline }} has waited for over five minutes.
          description: Look for a partition that is behind, and check that a reconciler runs.

      # Stalls are reported by workers, so a job that has lost them all would be silent.
      - alert: BasketflowNoWorkers
        expr: |
          group by (pipeline) (last_over_time(basketflow_open_windows[1h]))
          unless group by (pipeline) (basketflow_open_windows)
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: No worker of job {{ $labels.pipeline }} has reported for five minutes.
          description: Unless the job was meant to end, start it again. It carries on where it stopped.

      - alert: BasketflowLagGrowing
        expr: |
          sum by (pipeline) (max by (pipeline, partition) (basketflow_consumer_lag_records))
          > sum by (pipeline) (max by (pipeline, partition) (basketflow_consumer_lag_records offset 5m))
          > 10000
          or
          sum by (pipeline) (max by (pipeline, partition) (basketflow_source_lag_records))
          > sum by (pipeline) (max by (pipeline, partition) (basketflow_source_lag_records offset 5m))
          > 10000
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Job {{ $labels.pipeline }} has been falling behind its topic for ten minutes.
          description: Add workers, up to one a partition, or raise the threshold.

      # increase() misses what was counted before a process's first scrape: the second half finds that.
      - alert: BasketflowDeadLetters
        expr: |
          group by (pipeline, reason) (
            increase(basketflow_dead_letters_total[10m]) > 0
            or (basketflow_dead_letters_total > 0 unless last_over_time(basketflow_dead_letters_total[1h] offset 10m))
          )
        labels:
          severity: warning
        annotations:
          summary: Job {{ $labels.pipeline }} has set aside {{ $labels.reason }} records.
          description: Some window lacks them. The job's dead-letter topic holds each, with the cause.

      - alert: BasketflowWindowFailed
        expr: |
          group by (pipeline) (
            increase(basketflow_windows_total{outcome="failed"}[10m]) > 0
            or (
              basketflow_windows_total{outcome="failed"} > 0
              unless last_over_time(basketflow_windows_total[1h] offset 10m)
            )
          )
        labels:
          severity: warning
        annotations:
          summary: Job {{ $labels.pipeline }} has published a window as failed.
          description: The reconciler's log gives the cause, usually a threshold that is too low.

      # A job that stops for such a cause shows it in one last scrape.
      - alert: BasketflowMisuse
        expr: group by (pipeline, kind) (last_over_time(basketflow_misuse[30m]) == 1)
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: Job {{ $labels.pipeline }} has a fault in its feed, of the kind "{{ $labels.kind }}".
          description: Its counts are wrong or short, or no window comes. `basketflow status` gives the cause and the cure.
