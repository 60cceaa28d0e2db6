groups:
  - name: cellwright
    rules:
      # increase() misses what a series was born with, be it a first failure or a new gateway's copy of a total.
      # These totals are one series each, which is 0 until the first failure and outlives any gateway.
      - record: cellwright:failed_jobs:total
        expr: >-
          sum(max by (method, outcome) (cellwright_jobs_finished_total{status="failed"}))
          or 0 * max(cellwright_store_up == 1)
      - record: cellwright:failed_webhooks:total
        expr: >-
          sum(max by (result) (cellwright_webhook_deliveries_total{result="failure"}))
          or 0 * max(cellwright_store_up == 1)
      - record: cellwright:server_errors:total
        expr: >-
          sum(max by (method, route) (cellwright_http_requests_total{status="500"}))
          or 0 * max(cellwright_store_up == 1)

      - alert: CellwrightGatewayDown
        # Every gateway reports this, with or without Redis, whatever the scrape job is called.
        expr: absent(cellwright_store_up)
        for: 2m
        labels: { severity: critical }
        annotations: { summary: No gateway answers. }
      - alert: CellwrightStoreDown
        expr: max(cellwright_store_up) == 0
        for: 1m
        labels: { severity: critical }
        annotations: { summary: No gateway reaches Redis. }
      - alert: CellwrightStoreFull
        expr: max(cellwright_store_full) == 1
        labels: { severity: critical }
        annotations: { summary: "Redis is full, and new jobs are refused. Delete jobs or raise maxmemory." }
      - alert: CellwrightStoreNearlyFull
        expr: max(cellwright_store_used_bytes / (cellwright_store_limit_bytes > 0)) > 0.7
        for: 5m
        labels: { severity: warning }
        annotations: { summary: Redis uses over 70 % of maxmemory. Raise it or keep jobs for less long. }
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
        expr: increase(cellwright:failed_jobs:total[15m]) > 0
        labels: { severity: warning }
        annotations: { summary: A job failed. Its error field has the cause. }
      - alert: CellwrightWebhooksFailing
        expr: increase(cellwright:failed_webhooks:total[15m]) > 5
        labels: { severity: warning }
        annotations: { summary: Webhooks are not being delivered. }
      - alert: CellwrightServerErrors
        expr: increase(cellwright:server_errors:total[15m]) > 0
        labels: { severity: warning }
        annotations: { summary: The gateway answered 500. Its log has the cause. }
