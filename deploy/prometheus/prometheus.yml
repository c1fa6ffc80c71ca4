global:
  scrape_interval: 30s
  evaluation_interval: 30s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: timefence
    # A file that holds the secret of a token with the read role.
    authorization:
      credentials_file: /run/secrets/metrics/prometheus
    # In the compose stack a service's name has one address for each replica.
    # Elsewhere, list the processes under static_configs.
    dns_sd_configs:
      - names: [intake, horizon, inventory, allocation, kpi, optimizer, gateway]
        type: A
        port: 8080
        refresh_interval: 10s
    relabel_configs:
      - source_labels: [__meta_dns_name]
        target_label: process
