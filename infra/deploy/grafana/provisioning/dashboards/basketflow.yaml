apiVersion: 1
providers:
  - name: basketflow
    type: file
    options:
      path: /etc/grafana/dashboards
