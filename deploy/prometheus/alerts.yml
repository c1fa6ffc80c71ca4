# Every gateway reports every plan, so the rules take the maximum over them.
groups:
  - name: timefence-plans
    rules:
      - alert: TimefenceLimitBroken
        expr: max by (plan, kpi) (timefence_plan_kpi) > max by (plan, kpi) (timefence_plan_kpi_limit)
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: 'Plan {{ $labels.plan }}: {{ $labels.kpi }} is {{ $value | printf "%.3g" }}, over its limit.'
      # The severity is the one that Timefence gave the alert.
      - alert: TimefencePlanNeedsAttention
        expr: max by (plan, kind, severity) (timefence_alert_open{kind!~"limit|stalled_service|storage"})
        for: 5m
        annotations:
          summary: "Plan {{ $labels.plan }} has an open {{ $labels.kind }} alert."

  - name: timefence-services
    rules:
      - alert: TimefenceDown
        expr: up{job="timefence"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer."
      # A stopped container leaves DNS, so its target is gone rather than down.
      - alert: TimefenceGone
        expr: group by (process) (last_over_time(up{job="timefence"}[1d])) unless on (process) up{job="timefence"}
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No {{ $labels.process }} process is running."
      - alert: TimefenceBusDown
        expr: timefence_bus_up == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot reach NATS."
      - alert: TimefenceServiceStalled
        expr: max by (subject) (timefence_alert_open{kind="stalled_service", subject!="nats"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The {{ $labels.subject }} service has stalled."
      # This is a warning from 80%, and critical once writes are refused.
      - alert: TimefenceStorageShort
        expr: max by (subject, severity) (timefence_alert_open{kind="storage"})
        for: 1m
        annotations:
          summary: "Storage is short ({{ $labels.subject }}); `timefence alerts` says what to do."
      - alert: TimefenceStorageFillingUp
        expr: >-
          max by (place) (predict_linear(timefence_storage_used_bytes[6h], 86400))
          > max by (place) (timefence_storage_limit_bytes)
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "At this rate, storage ({{ $labels.place }}) is full within a day."
      - alert: TimefenceServiceBehind
        expr: max by (service) (timefence_consumer_lag) > 1000
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.service }} service is {{ $value }} events behind."
      - alert: TimefenceHandlerFailing
        expr: sum by (service) (rate(timefence_handler_errors_total[2m])) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.service }} service keeps failing; its log says why."
      - alert: TimefenceCyclesSlow
        expr: histogram_quantile(0.95, sum by (le) (rate(timefence_cycle_latency_seconds_bucket[15m]))) > 30
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "More than 5% of cycles take over 30 seconds."
      - alert: TimefenceRequestsFailing
        expr: >-
          sum(rate(http_server_request_duration_seconds_count{job="timefence", http_response_status_code=~"5.."}[5m]))
          / sum(rate(http_server_request_duration_seconds_count{job="timefence"}[5m])) > 0.05
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests fail."
