# A hospital's gateway, with Mosquitto and PostgreSQL, on an arm64 host.
# It has never been run by a container engine: see docs/security.md.
#
#   edgeidh provision site "Ward 4" --host gateway.example.org --site ~/edgeidh-site && mkdir -m 700 ~/edgeidh-data
#   export SITE=~/edgeidh-site DATA=~/edgeidh-data OWNER=$(id -u):$(id -g) DATABASE_PASSWORD=...
#   export MACHINES=10.1.2.0/24    # the addresses of the dialysis machines, with commas between them
#   docker compose -f deploy/compose.yaml run --rm gateway users add NAME --role admin
#   docker compose -f deploy/compose.yaml up -d

# Only the site's owner can read its files, and they name one another by their full paths.
# The authority's key is not mounted.
x-site: &site
  user: ${OWNER:?the user and group that own the site, such as 1000:1000}
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  gateway:
    <<: *site
    build: { context: .., dockerfile: Dockerfile.arm64 }
    command: [gateway]
    environment:
      EDGEIDH_IDENTITY: /site
      EDGEIDH_DATA: /data
      EDGEIDH_LISTEN: https://0.0.0.0:8443
      EDGEIDH_BROKER: mqtts://mosquitto:8883
      EDGEIDH_DATABASE: Host=postgres;Database=edgeidh;Username=edgeidh
      # It is not in the connection string, where a semicolon or a quote would have a meaning.
      PGPASSWORD: ${DATABASE_PASSWORD:?any long password}
      EDGEIDH_MACHINE_LISTEN: mllp://0.0.0.0:2575
      # Until MACHINES is set, nothing outside this container may send a reading.
      EDGEIDH_MACHINE_ALLOW: ${MACHINES:-127.0.0.1}
    volumes:
      - ${SITE:?the site's folder}/gateway:/site:ro
      - ${DATA:?a folder for the gateway's own files}:/data
    tmpfs: [/tmp]
    ports: ["8443:8443", "2575:2575"]
    networks: [default, database]
    depends_on:
      mosquitto: { condition: service_started }
      postgres: { condition: service_healthy }

  mosquitto:
    <<: *site
    image: eclipse-mosquitto:2
    command: [mosquitto, -c, "${SITE}/gateway/mosquitto.conf"]
    volumes:
      - ${SITE}/gateway:${SITE}/gateway:ro
      - ${SITE}/mosquitto:${SITE}/mosquitto
    ports: ["8883:8883"]

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: edgeidh
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD}
    volumes: [database:/var/lib/postgresql/data]
    networks: [database]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, edgeidh]
      interval: 5s

networks:
  database: { internal: true }

volumes:
  database:
