# WAVERISK_API_KEYS=... docker-compose up --build --scale worker=4
# Only the API is published. PostgreSQL and Dask are each on an internal network of their own.

x-dask: &dask
  image: waverisk
  init: true
  restart: always # a worker exits with status 0 when it loses the scheduler
  healthcheck:
    disable: true # the image's check is for the API
  networks: [cluster]
  volumes: ["tls:/data:ro"]
  depends_on:
    certificate:
      condition: service_completed_successfully
  environment:
    DASK_DISTRIBUTED__COMM__REQUIRE_ENCRYPTION: "True"
    DASK_DISTRIBUTED__SCHEDULER__WORKER_TTL: 30s # how long the steps of a silent worker wait

services:
  api:
    image: waverisk
    command: waverisk serve
    init: true
    restart: always
    ports: ["127.0.0.1:8000:8000"]
    networks: [default, database, cluster]
    volumes: ["tls:/data:ro"]
    depends_on:
      certificate:
        condition: service_completed_successfully
      database:
        condition: service_healthy
    environment:
      WAVERISK_API_KEYS: ${WAVERISK_API_KEYS:-}
      WAVERISK_ALLOW_ANONYMOUS: ${WAVERISK_ALLOW_ANONYMOUS:-false}
      WAVERISK_DATABASE_URL: postgresql://waverisk:${DATABASE_PASSWORD:-waverisk}@database:5432/waverisk
      WAVERISK_SCHEDULER: tls://scheduler:8786
      WAVERISK_SCHEDULER_CA: /data/cert.pem
      WAVERISK_SCHEDULER_CERT: /data/cert.pem
      WAVERISK_SCHEDULER_KEY: /data/key.pem

  database:
    image: postgres:15
    restart: always
    networks: [database]
    volumes: ["jobs:/var/lib/postgresql/data"]
    environment:
      POSTGRES_USER: waverisk
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:-waverisk}
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, waverisk]
      interval: 5s
      retries: 12

  scheduler:
    <<: *dask
    command: >-
      dask scheduler --protocol tls --host 0.0.0.0 --port 8786
      --no-dashboard --dashboard-address 127.0.0.1:0
      --tls-ca-file /data/cert.pem --tls-cert /data/cert.pem --tls-key /data/key.pem

  worker:
    <<: *dask
    command: >-
      dask worker tls://scheduler:8786 --nthreads 1 --no-nanny
      --no-dashboard --dashboard-address 127.0.0.1:0
      --tls-ca-file /data/cert.pem --tls-cert /data/cert.pem --tls-key /data/key.pem

  # Builds the image, and on the first start makes the certificate by which the cluster knows its own.
  certificate:
    build: .
    image: waverisk
    network_mode: none
    healthcheck:
      disable: true
    volumes: ["tls:/data"]
    command:
      - sh
      - -c
      - >-
        test -s /data/cert.pem || openssl req -x509 -newkey rsa:3072 -nodes -days 3650
        -subj /CN=waverisk-cluster -keyout /data/key.pem -out /data/cert.pem

networks:
  database:
    internal: true
  cluster:
    internal: true

volumes:
  jobs:
  tls:
