# Two replicas on PostgreSQL and S3. docs/operations/running.md tells how to use it, and how far it is tested.
name: plinth

x-replica: &replica
  build:
    context: ../..
    dockerfile: server/deploy/Dockerfile
  environment:
    PLINTH_ROOT_KEY: ${PLINTH_ROOT_KEY:?make one with openssl rand -hex 32}
    PLINTH_SECRET: ${PLINTH_SECRET:?make one with openssl rand -hex 32}
    PLINTH_PUBLIC_URL: ${PLINTH_PUBLIC_URL:-http://localhost:8080}
    PLINTH_DATABASE_URL: postgres://plinth@postgres/plinth
    # Outside the URL, it needs no percent-encoding.
    PGPASSWORD: ${POSTGRES_PASSWORD:?make one with openssl rand -hex 32}
    PLINTH_S3_URL: http://s3:8333/plinth
    PLINTH_S3_ACCESS_KEY_ID: plinth
    PLINTH_S3_SECRET_ACCESS_KEY: ${S3_SECRET_KEY:?make one with openssl rand -hex 32}
  depends_on:
    postgres: { condition: service_healthy }
    s3: { condition: service_healthy }
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Longer than PLINTH_SHUTDOWN_SECONDS.
  stop_grace_period: 35s
  restart: unless-stopped

services:
  plinth-1:
    <<: *replica
    ports: ["127.0.0.1:50051:50051", "127.0.0.1:8080:8080"]
    volumes: ["plinth-1:/data"]

  plinth-2:
    <<: *replica
    ports: ["127.0.0.1:50052:50051", "127.0.0.1:8081:8080"]
    volumes: ["plinth-2:/data"]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: plinth
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?make one with openssl rand -hex 32}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, which stays closed while the image makes the database.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=plinth]
      interval: 5s
      start_period: 60s
    restart: unless-stopped

  s3:
    image: chrislusf/seaweedfs:4.18
    # Its other parts ask for no key, so they stay on the container's loopback.
    command: >-
      server -dir=/data -ip=127.0.0.1 -ip.bind=127.0.0.1 -master.peers=none -master.telemetry=false
      -s3 -s3.ip.bind=0.0.0.0 -s3.port.iceberg=0
    environment:
      AWS_ACCESS_KEY_ID: plinth
      AWS_SECRET_ACCESS_KEY: ${S3_SECRET_KEY:?make one with openssl rand -hex 32}
    volumes: ["s3:/data"]
    healthcheck:
      # Healthy once the bucket exists. Until then it tries to make it.
      test:
        - CMD-SHELL
        - >-
          echo s3.bucket.list | weed shell -master=127.0.0.1:9333 | grep -q plinth ||
          { echo s3.bucket.create -name plinth | weed shell -master=127.0.0.1:9333; exit 1; }
      interval: 10s
      timeout: 20s
      start_period: 90s
    restart: unless-stopped

volumes:
  plinth-1:
  plinth-2:
  postgres:
  s3:
