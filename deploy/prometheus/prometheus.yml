global:
  scrape_interval: 30s
  evaluation_interval: 30s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: timefence
    # A file that holds the secret of a token with the read role.
    authorization:
      credentials_file: /run/secrets/timefence_read_token
    static_configs:
      # Add each process that runs services apart from the gateway.
      - targets: ["gateway:8080"]
