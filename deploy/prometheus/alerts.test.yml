# Each alert is quiet at 3 minutes, and fires by 15.
rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - { series: 'up{job="cellwright"}', values: 1x4 0x25 }
    alert_rule_test:
      - { eval_time: 3m, alertname: CellwrightGatewayDown, exp_alerts: [] }
      - eval_time: 15m
        alertname: CellwrightGatewayDown
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: No gateway answers. }
  - interval: 1m
    input_series:
      - { series: 'cellwright_store_up', values: 1x4 0x25 }
    alert_rule_test:
      - { eval_time: 3m, alertname: CellwrightStoreDown, exp_alerts: [] }
      - eval_time: 15m
        alertname: CellwrightStoreDown
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: No gateway reaches Redis. }
  - interval: 1m
    input_series:
      - { series: 'cellwright_queue_depth{queue="exact"}', values: 2x30 }
      - { series: 'cellwright_worker_slots{queue="exact"}', values: 2x4 0x25 }
    alert_rule_test:
      - { eval_time: 3m, alertname: CellwrightNoWorkers, exp_alerts: [] }
      - eval_time: 15m
        alertname: CellwrightNoWorkers
        exp_alerts:
          - exp_labels: { severity: critical, queue: exact }
            exp_annotations: { summary: Jobs wait on a queue that has no worker. }
  - interval: 1m
    input_series:
      - { series: 'cellwright_queue_oldest_wait_seconds{queue="exact"}', values: 0+60x30 }
    alert_rule_test:
      - { eval_time: 3m, alertname: CellwrightLongWait, exp_alerts: [] }
      - eval_time: 15m
        alertname: CellwrightLongWait
        exp_alerts:
          - exp_labels: { severity: warning, queue: exact }
            exp_annotations: { summary: A job has waited for over ten minutes. Add workers. }
  - interval: 1m
    input_series:
      - { series: 'cellwright_jobs_finished_total{status="failed"}', values: 0x9 1x20 }
    alert_rule_test:
      - { eval_time: 3m, alertname: CellwrightJobsFailing, exp_alerts: [] }
      - eval_time: 15m
        alertname: CellwrightJobsFailing
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: A job failed. Its error field has the cause. }
  - interval: 1m
    input_series:
      - { series: 'cellwright_webhook_deliveries_total{result="failure"}', values: 0+1x30 }
    alert_rule_test:
      - { eval_time: 3m, alertname: CellwrightWebhooksFailing, exp_alerts: [] }
      - eval_time: 15m
        alertname: CellwrightWebhooksFailing
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: Webhooks are not being delivered. }
  - interval: 1m
    input_series:
      - { series: 'cellwright_http_requests_total{status="500"}', values: 1x9 2x20 }
    alert_rule_test:
      - { eval_time: 3m, alertname: CellwrightServerErrors, exp_alerts: [] }
      - eval_time: 15m
        alertname: CellwrightServerErrors
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: The gateway answered 500. Its log has the cause. }
