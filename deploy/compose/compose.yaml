# A scheduler and workers on one Docker host, with TLS. See docs/clusters.md.
x-service: &service
  image: capri-dist
  # The owner of the keys and of ./study.
  user: "${CAPRI_USER:?set it to your UID:GID}"
  init: true
  cap_drop: [ALL]

x-tls: &tls
  DASK_DISTRIBUTED__COMM__REQUIRE_ENCRYPTION: "True"
  DASK_DISTRIBUTED__COMM__TLS__CA_FILE: /run/secrets/ca.pem

services:
  scheduler:
    <<: *service
    command: >-
      dask scheduler --protocol tls --host 0.0.0.0 --port 8786
      --no-dashboard --dashboard-address 127.0.0.1:0
    environment:
      <<: *tls
      DASK_DISTRIBUTED__COMM__TLS__SCHEDULER__CERT: /run/secrets/scheduler.pem
      DASK_DISTRIBUTED__COMM__TLS__SCHEDULER__KEY: /run/secrets/scheduler.key
    secrets: [ca.pem, scheduler.pem, scheduler.key]
    ports: ["127.0.0.1:8786:8786"]

  worker:
    <<: *service
    command: >-
      dask worker tls://scheduler:8786 --nthreads 1 --memory-limit 0
      --no-dashboard --dashboard-address 127.0.0.1:0
    environment:
      <<: *tls
      DASK_DISTRIBUTED__COMM__TLS__WORKER__CERT: /run/secrets/worker.pem
      DASK_DISTRIBUTED__COMM__TLS__WORKER__KEY: /run/secrets/worker.key
    secrets: [ca.pem, worker.pem, worker.key]
    volumes: ["./study:/study"]
    depends_on: [scheduler]
    deploy: {replicas: 2}

  # docker compose run --rm capri run carbon-price --scheduler tls://scheduler:8786
  capri:
    <<: *service
    profiles: [client]
    entrypoint: capri
    environment:
      <<: *tls
      DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT: /run/secrets/client.pem
      DASK_DISTRIBUTED__COMM__TLS__CLIENT__KEY: /run/secrets/client.key
      CAPRI_CACHE: /study/.cache
    secrets: [ca.pem, client.pem, client.key]
    volumes: ["./study:/study"]

secrets:
  ca.pem: {file: ../certificates/ca.pem}
  scheduler.pem: {file: ../certificates/scheduler.pem}
  scheduler.key: {file: ../certificates/scheduler.key}
  worker.pem: {file: ../certificates/worker.pem}
  worker.key: {file: ../certificates/worker.key}
  client.pem: {file: ../certificates/client.pem}
  client.key: {file: ../certificates/client.key}
