global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files:
  - alerts.yaml

scrape_configs:
  - job_name: basketflow
    # Docker's DNS gives one address for each container of a service, however it is scaled.
    dns_sd_configs:
      - names: [replay, job, serve]
        type: A
        port: 9464
        refresh_interval: 5s
