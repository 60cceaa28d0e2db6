global:
  scrape_interval: 10s
rule_files: [alerts.yml]
scrape_configs:
  - job_name: cellwright
    static_configs:
      - targets: ["gateway:8080"]
