# In this folder:
#   clusteropt certs --out certs
#   export POSTGRES_PASSWORD=... CERTS_OWNER=$(id -u)
#   docker compose up --build --scale worker=4
#   clusteropt status --url https://127.0.0.1:8053 --ca certs/client/ca.crt --token-file certs/client/token
x-node: &node
  build: {context: .., dockerfile: deploy/Dockerfile}
  user: ${CERTS_OWNER:?set it to the id of the user who owns the certs folder}
  restart: unless-stopped

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: clusteropt
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    volumes: ["journal:/var/lib/postgresql/data"]

  coordinator:
    <<: *node
    command: [coordinator, --bind, "0.0.0.0:4053", --advertise, coordinator, --http, "0.0.0.0:8053",
      --db, "postgres://clusteropt@postgres:5432/clusteropt", --tls, /certs/coordinator, --token-file, /certs/coordinator/token]
    environment:
      PGPASSWORD: ${POSTGRES_PASSWORD}
    volumes: ["./certs/coordinator:/certs/coordinator:ro"]
    ports: ["127.0.0.1:8053:8053"]
    depends_on: [postgres]

  worker:
    <<: *node
    command: [worker, --join, "coordinator:4053", --tls, /certs/worker]
    volumes: ["./certs/worker:/certs/worker:ro"]
    depends_on: [coordinator]

volumes:
  journal:
