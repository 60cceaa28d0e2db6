rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - name: the last gateway goes, under any job name
    interval: 1m
    input_series:
      - { series: 'cellwright_store_up{job="pods",instance="a"}', values: 1x4 stale }
      - { series: 'cellwright_store_up{job="pods",instance="b"}', values: 1x11 stale }
    alert_rule_test:
      - { eval_time: 3m, alertname: CellwrightGatewayDown, exp_alerts: [] }
      - { eval_time: 10m, alertname: CellwrightGatewayDown, exp_alerts: [] }
      - eval_time: 15m
        alertname: CellwrightGatewayDown
        exp_alerts: &GatewayDown
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "No gateway answers." }

  - name: Redis goes, and the gateway stays
    interval: 1m
    input_series:
      - { series: 'cellwright_store_up', values: 1x4 0x25 }
    alert_rule_test:
      - { eval_time: 3m, alertname: CellwrightStoreDown, exp_alerts: [] }
      - eval_time: 15m
        alertname: CellwrightStoreDown
        exp_alerts: &StoreDown
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "No gateway reaches Redis." }
      - { eval_time: 15m, alertname: CellwrightGatewayDown, exp_alerts: [] }

  - name: the store fills, and is emptied
    interval: 1m
    input_series:
      - { series: 'cellwright_store_used_bytes', values: 50x4 75x9 99x4 10x9 }
      - { series: 'cellwright_store_limit_bytes', values: 100x30 }
      - { series: 'cellwright_store_full', values: 0x14 1x4 0x9 }
    alert_rule_test:
      - { eval_time: 3m, alertname: CellwrightStoreNearlyFull, exp_alerts: [] }
      - eval_time: 12m
        alertname: CellwrightStoreNearlyFull
        exp_alerts: &StoreNearlyFull
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "Redis uses over 70 % of maxmemory. Raise it or keep jobs for less long." }
      - { eval_time: 12m, alertname: CellwrightStoreFull, exp_alerts: [] }
      - eval_time: 16m
        alertname: CellwrightStoreFull
        exp_alerts: &StoreFull
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "Redis is full, and new jobs are refused. Delete jobs or raise maxmemory." }
      - { eval_time: 22m, alertname: CellwrightStoreFull, exp_alerts: [] }
      - { eval_time: 22m, alertname: CellwrightStoreNearlyFull, exp_alerts: [] }

  - name: a store without a limit
    interval: 1m
    input_series:
      - { series: 'cellwright_store_used_bytes', values: 1000x30 }
      - { series: 'cellwright_store_limit_bytes', values: 0x30 }
    alert_rule_test:
      - { eval_time: 15m, alertname: CellwrightStoreNearlyFull, exp_alerts: [] }

  - name: the workers go
    interval: 1m
    input_series:
      - { series: 'cellwright_queue_depth{queue="exact"}', values: 2x30 }
      - { series: 'cellwright_worker_slots{queue="exact"}', values: 2x4 0x25 }
    alert_rule_test:
      - { eval_time: 3m, alertname: CellwrightNoWorkers, exp_alerts: [] }
      - eval_time: 15m
        alertname: CellwrightNoWorkers
        exp_alerts: &NoWorkers
          - exp_labels: { severity: critical, queue: exact }
            exp_annotations: { summary: "Jobs wait on a queue that has no worker." }

  - name: a job waits
    interval: 1m
    input_series:
      - { series: 'cellwright_queue_oldest_wait_seconds{queue="exact"}', values: 0+60x30 }
    alert_rule_test:
      - { eval_time: 3m, alertname: CellwrightLongWait, exp_alerts: [] }
      - eval_time: 15m
        alertname: CellwrightLongWait
        exp_alerts: &LongWait
          - exp_labels: { severity: warning, queue: exact }
            exp_annotations: { summary: "A job has waited for over ten minutes. Add workers." }

  - name: counters rise, and then rest
    interval: 1m
    input_series:
      - { series: 'cellwright_store_up', values: 1x40 }
      - { series: 'cellwright_http_requests_total{status="500",route="/v1/jobs"}', values: 1x9 2x30 }
      - { series: 'cellwright_jobs_finished_total{status="failed",method="compare"}', values: 0x9 1x30 }
      - { series: 'cellwright_webhook_deliveries_total{result="failure"}', values: 0x9 6x30 }
    alert_rule_test:
      - { eval_time: 3m, alertname: CellwrightJobsFailing, exp_alerts: [] }
      - { eval_time: 3m, alertname: CellwrightWebhooksFailing, exp_alerts: [] }
      - { eval_time: 3m, alertname: CellwrightServerErrors, exp_alerts: [] }
      - eval_time: 15m
        alertname: CellwrightJobsFailing
        exp_alerts: &JobsFailing
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "A job failed. Its error field has the cause." }
      - eval_time: 15m
        alertname: CellwrightWebhooksFailing
        exp_alerts: &WebhooksFailing
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "Webhooks are not being delivered." }
      - eval_time: 15m
        alertname: CellwrightServerErrors
        exp_alerts: &ServerErrors
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "The gateway answered 500. Its log has the cause." }
      - { eval_time: 30m, alertname: CellwrightJobsFailing, exp_alerts: [] }
      - { eval_time: 30m, alertname: CellwrightWebhooksFailing, exp_alerts: [] }
      - { eval_time: 30m, alertname: CellwrightServerErrors, exp_alerts: [] }

  - name: a series is born with its first failures
    interval: 1m
    input_series:
      - { series: 'cellwright_store_up', values: 1x40 }
      - { series: 'cellwright_http_requests_total{status="500",route="/v1/jobs"}', values: _x9 1x30 }
      - { series: 'cellwright_jobs_finished_total{status="failed",method="compare"}', values: _x9 1x30 }
      - { series: 'cellwright_webhook_deliveries_total{result="failure"}', values: _x9 6x30 }
    alert_rule_test:
      - { eval_time: 3m, alertname: CellwrightJobsFailing, exp_alerts: [] }
      - { eval_time: 3m, alertname: CellwrightWebhooksFailing, exp_alerts: [] }
      - { eval_time: 3m, alertname: CellwrightServerErrors, exp_alerts: [] }
      - { eval_time: 10m, alertname: CellwrightJobsFailing, exp_alerts: *JobsFailing }
      - { eval_time: 10m, alertname: CellwrightWebhooksFailing, exp_alerts: *WebhooksFailing }
      - { eval_time: 10m, alertname: CellwrightServerErrors, exp_alerts: *ServerErrors }

  - name: failures fall between one gateway and the next
    interval: 1m
    input_series:
      - { series: 'cellwright_store_up{instance="a"}', values: 1x4 stale }
      - { series: 'cellwright_store_up{instance="b"}', values: _x7 1x30 }
      - { series: 'cellwright_http_requests_total{status="500",route="/v1/jobs",instance="a"}', values: 7x4 stale }
      - { series: 'cellwright_http_requests_total{status="500",route="/v1/jobs",instance="b"}', values: _x7 13x30 }
      - { series: 'cellwright_jobs_finished_total{status="failed",method="compare",instance="a"}', values: 7x4 stale }
      - { series: 'cellwright_jobs_finished_total{status="failed",method="compare",instance="b"}', values: _x7 13x30 }
      - { series: 'cellwright_webhook_deliveries_total{result="failure",instance="a"}', values: 7x4 stale }
      - { series: 'cellwright_webhook_deliveries_total{result="failure",instance="b"}', values: _x7 13x30 }
    alert_rule_test:
      - { eval_time: 10m, alertname: CellwrightJobsFailing, exp_alerts: *JobsFailing }
      - { eval_time: 10m, alertname: CellwrightWebhooksFailing, exp_alerts: *WebhooksFailing }
      - { eval_time: 10m, alertname: CellwrightServerErrors, exp_alerts: *ServerErrors }

  - name: old failures stay quiet through an outage of Redis and a second gateway
    interval: 1m
    input_series:
      - { series: 'cellwright_store_up', values: 1x4 0x2 1x30 }
      - { series: 'cellwright_http_requests_total{status="500",route="/v1/jobs",instance="a"}', values: 7x4 stale _ _ 7x30 }
      - { series: 'cellwright_http_requests_total{status="500",route="/v1/jobs",instance="b"}', values: _x10 7x30 }
      - { series: 'cellwright_jobs_finished_total{status="failed",method="compare",instance="a"}', values: 7x4 stale _ _ 7x30 }
      - { series: 'cellwright_jobs_finished_total{status="failed",method="compare",instance="b"}', values: _x10 7x30 }
      - { series: 'cellwright_webhook_deliveries_total{result="failure",instance="a"}', values: 7x4 stale _ _ 7x30 }
      - { series: 'cellwright_webhook_deliveries_total{result="failure",instance="b"}', values: _x10 7x30 }
    alert_rule_test:
      - { eval_time: 12m, alertname: CellwrightJobsFailing, exp_alerts: [] }
      - { eval_time: 12m, alertname: CellwrightWebhooksFailing, exp_alerts: [] }
      - { eval_time: 12m, alertname: CellwrightServerErrors, exp_alerts: [] }
