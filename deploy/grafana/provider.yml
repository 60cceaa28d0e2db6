apiVersion: 1
providers:
  - { name: Cellwright, type: file, options: { path: /etc/grafana/dashboards } }
