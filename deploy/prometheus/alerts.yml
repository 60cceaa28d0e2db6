groups:
  - name: cellwright
    rules:
      - alert: CellwrightGatewayDown
        expr: max(up{job="cellwright"}) == 0 or absent(up{job="cellwright"})
        for: 2m
        labels: { severity: critical }
        annotations: { summary: No gateway answers. }
      - alert: CellwrightStoreDown
        expr: max(cellwright_store_up) == 0
        for: 1m
        labels: { severity: critical }
        annotations: { summary: No gateway reaches Redis. }
      - alert: CellwrightNoWorkers
        expr: max by (queue) (cellwright_queue_depth) > 0 and max by (queue) (cellwright_worker_slots) == 0
        for: 5m
        labels: { severity: critical }
        annotations: { summary: Jobs wait on a queue that has no worker. }
      - alert: CellwrightLongWait
        expr: max by (queue) (cellwright_queue_oldest_wait_seconds) > 600
        for: 1m
        labels: { severity: warning }
        annotations: { summary: A job has waited for over ten minutes. Add workers. }
      - alert: CellwrightJobsFailing
        expr: max(increase(cellwright_jobs_finished_total{status="failed"}[15m])) > 0
        labels: { severity: warning }
        annotations: { summary: A job failed. Its error field has the cause. }
      - alert: CellwrightWebhooksFailing
        expr: max(increase(cellwright_webhook_deliveries_total{result="failure"}[15m])) > 5
        labels: { severity: warning }
        annotations: { summary: Webhooks are not being delivered. }
      - alert: CellwrightServerErrors
        expr: max(increase(cellwright_http_requests_total{status="500"}[15m])) > 0
        labels: { severity: warning }
        annotations: { summary: The gateway answered 500. Its log has the cause. }
