# promtool test rules alerts_test.yml
rule_files: [alerts.yml]

tests:
  - name: a limit is broken, then kept
    interval: 1m
    input_series:
      - series: 'timefence_plan_kpi{plan="a", kpi="lost_pct", instance="1"}'
        values: 3x9 2x5
      - series: 'timefence_plan_kpi{plan="a", kpi="lost_pct", instance="2"}'
        values: 3x9 2x5
      - series: 'timefence_plan_kpi{plan="b", kpi="lost_pct"}'
        values: 2.5x15
      - series: 'timefence_plan_kpi_limit{plan="a", kpi="lost_pct"}'
        values: 2.5x15
      - series: 'timefence_plan_kpi_limit{plan="b", kpi="lost_pct"}'
        values: 2.5x15
    alert_rule_test:
      - {alertname: TimefenceLimitBroken, eval_time: 4m}
      - alertname: TimefenceLimitBroken
        eval_time: 6m
        exp_alerts:
          - exp_labels: {plan: a, kpi: lost_pct, severity: warning}
            exp_annotations: {summary: "Plan a: lost_pct is 3, over its limit."}
      - {alertname: TimefenceLimitBroken, eval_time: 11m}

  - name: a shortage opens and resolves
    interval: 1m
    input_series:
      - series: 'timefence_alert_open{plan="a", kind="shortage", severity="critical"}'
        values: 1x9 stale
      - series: 'timefence_alert_open{plan="a", kind="limit", severity="warning"}'
        values: 1x15
    alert_rule_test:
      - {alertname: TimefencePlanNeedsAttention, eval_time: 4m}
      - alertname: TimefencePlanNeedsAttention
        eval_time: 6m
        exp_alerts:
          - exp_labels: {plan: a, kind: shortage, severity: critical}
            exp_annotations: {summary: "Plan a has an open shortage alert."}
      - {alertname: TimefencePlanNeedsAttention, eval_time: 11m}

  - name: a process goes down
    interval: 1m
    input_series:
      - series: 'up{job="timefence", instance="gateway"}'
        values: 1 1 0x5
      - series: 'up{job="other", instance="x"}'
        values: 0x7
    alert_rule_test:
      - {alertname: TimefenceDown, eval_time: 3m}
      - alertname: TimefenceDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: {job: timefence, instance: gateway, severity: critical}
            exp_annotations: {summary: "gateway does not answer."}

  - name: NATS goes down
    interval: 1m
    input_series:
      - series: 'timefence_bus_up{instance="gateway"}'
        values: 1 1 0x5
    alert_rule_test:
      - {alertname: TimefenceBusDown, eval_time: 3m}
      - alertname: TimefenceBusDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: {instance: gateway, severity: critical}
            exp_annotations: {summary: "gateway cannot reach NATS."}

  - name: a service stalls
    interval: 1m
    input_series:
      - series: 'timefence_alert_open{plan="_system", kind="stalled_service", subject="kpi"}'
        values: 1x5 stale
    alert_rule_test:
      - {alertname: TimefenceServiceStalled, eval_time: 1m}
      - alertname: TimefenceServiceStalled
        eval_time: 3m
        exp_alerts:
          - exp_labels: {subject: kpi, severity: critical}
            exp_annotations: {summary: "The kpi service has stalled."}
      - {alertname: TimefenceServiceStalled, eval_time: 7m}

  - name: the disk runs low, and then full
    interval: 1m
    input_series:
      - series: 'timefence_alert_open{plan="_system", kind="storage", subject="disk", severity="warning"}'
        values: 1x9 stale
      - series: 'timefence_alert_open{plan="_system", kind="storage", subject="disk_full", severity="critical"}'
        values: _x10 1x4 stale
    alert_rule_test:
      - alertname: TimefenceStorageShort
        eval_time: 2m
        exp_alerts:
          - exp_labels: {subject: disk, severity: warning}
            exp_annotations: {summary: "Storage is short (disk); `timefence alerts` says what to do."}
      - {alertname: TimefencePlanNeedsAttention, eval_time: 8m}
      - alertname: TimefenceStorageShort
        eval_time: 12m
        exp_alerts:
          - exp_labels: {subject: disk_full, severity: critical}
            exp_annotations: {summary: "Storage is short (disk_full); `timefence alerts` says what to do."}
      - {alertname: TimefenceStorageShort, eval_time: 16m}

  - name: one place fills quickly, and another slowly
    interval: 1m
    input_series:
      - series: 'timefence_storage_used_bytes{place="facts"}'
        values: 0+10x90
      - series: 'timefence_storage_used_bytes{place="disk"}'
        values: 0+1x90
      - series: 'timefence_storage_limit_bytes{place="facts"}'
        values: 10000x90
      - series: 'timefence_storage_limit_bytes{place="disk"}'
        values: 10000x90
    alert_rule_test:
      - {alertname: TimefenceStorageFillingUp, eval_time: 30m}
      - alertname: TimefenceStorageFillingUp
        eval_time: 80m
        exp_alerts:
          - exp_labels: {place: facts, severity: warning}
            exp_annotations: {summary: "At this rate, storage (facts) is full within a day."}

  - name: one service stays behind, and another catches up
    interval: 1m
    input_series:
      - series: 'timefence_consumer_lag{service="horizon"}'
        values: 5000x15
      - series: 'timefence_consumer_lag{service="intake"}'
        values: 5000x5 0x10
    alert_rule_test:
      - {alertname: TimefenceServiceBehind, eval_time: 9m}
      - alertname: TimefenceServiceBehind
        eval_time: 11m
        exp_alerts:
          - exp_labels: {service: horizon, severity: warning}
            exp_annotations: {summary: "The horizon service is 5000 events behind."}

  - name: one service keeps failing, and another fails once
    interval: 1m
    input_series:
      - series: 'timefence_handler_errors_total{service="kpi-history"}'
        values: 0+30x10
      - series: 'timefence_handler_errors_total{service="kpi"}'
        values: 0 1x10
    alert_rule_test:
      - {alertname: TimefenceHandlerFailing, eval_time: 4m}
      - alertname: TimefenceHandlerFailing
        eval_time: 7m
        exp_alerts:
          - exp_labels: {service: kpi-history, severity: warning}
            exp_annotations: {summary: "The kpi-history service keeps failing; its log says why."}

  - name: cycles turn slow
    interval: 1m
    input_series:
      - series: 'timefence_cycle_latency_seconds_bucket{le="30"}'
        values: 0+1x10 10x15
      - series: 'timefence_cycle_latency_seconds_bucket{le="60"}'
        values: 0+1x26
      - series: 'timefence_cycle_latency_seconds_bucket{le="+Inf"}'
        values: 0+1x26
    alert_rule_test:
      - {alertname: TimefenceCyclesSlow, eval_time: 10m}
      - alertname: TimefenceCyclesSlow
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "More than 5% of cycles take over 30 seconds."}

  - name: requests fail
    interval: 1m
    input_series:
      - series: 'http_server_request_duration_seconds_count{job="timefence", http_response_status_code="200"}'
        values: 0+70x15
      - series: 'http_server_request_duration_seconds_count{job="timefence", http_response_status_code="404"}'
        values: 0+20x15
      - series: 'http_server_request_duration_seconds_count{job="timefence", http_response_status_code="503"}'
        values: 0+10x15
    alert_rule_test:
      - {alertname: TimefenceRequestsFailing, eval_time: 4m}
      - alertname: TimefenceRequestsFailing
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "10% of requests fail."}

  - name: one service loses its only container, and another one of two
    interval: 1m
    input_series:
      - series: 'up{job="timefence", process="gateway", instance="a"}'
        values: 1x4 stale
      - series: 'up{job="timefence", process="horizon", instance="b"}'
        values: 1x4 stale
      - series: 'up{job="timefence", process="horizon", instance="c"}'
        values: 1x10
    alert_rule_test:
      - {alertname: TimefenceGone, eval_time: 6m}
      - alertname: TimefenceGone
        eval_time: 8m
        exp_alerts:
          - exp_labels: {process: gateway, severity: critical}
            exp_annotations: {summary: "No gateway process is running."}
