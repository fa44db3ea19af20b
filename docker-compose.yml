# NEO4J_PASSWORD=a-password-of-yours docker compose up
#   The map and the API: http://localhost:8000     Neo4j Browser: http://localhost:7474
# With `--profile ingest`, CROWDPATH_INGEST_TOKEN and a devices.toml here, counters can push to
# port 8001: see docs/devices.md.
services:
  neo4j:
    image: neo4j:5.26-community
    environment:
      # The image takes every other NEO4J_ variable for a setting, so NEO4J_PASSWORD stays out.
      NEO4J_AUTH: "neo4j/${NEO4J_PASSWORD:?set it, here or in .env, to 8 or more characters without a slash}"
      NEO4J_server_memory_heap_max__size: 2g
      NEO4J_server_memory_pagecache_size: 512m
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - neo4j-data:/data
    healthcheck:
      test: [CMD, wget, --quiet, --output-document=/dev/null, "http://127.0.0.1:7474"]
      interval: 5s
      timeout: 5s
      start_period: 120s
    stop_grace_period: 60s
    restart: unless-stopped

  api:
    build: .
    # `serve` in place of `demo` leaves out the simulated airport.
    command: [demo, --host, 0.0.0.0]
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:-}
      CROWDPATH_WRITE_TOKEN: ${CROWDPATH_WRITE_TOKEN:-}
      CROWDPATH_READ_TOKENS: ${CROWDPATH_READ_TOKENS:-}
      CROWDPATH_STAFF_TOKENS: ${CROWDPATH_STAFF_TOKENS:-}
      CROWDPATH_ALLOWED_ORIGINS: ${CROWDPATH_ALLOWED_ORIGINS:-}
    ports:
      - 127.0.0.1:8000:8000
    depends_on:
      neo4j:
        condition: service_healthy
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 10s
      timeout: 5s
      start_period: 120s
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    init: true
    restart: unless-stopped

  ingest:
    profiles: [ingest]
    build: .
    command: [ingest, http, --host, 0.0.0.0, --port, "8001", --devices, /etc/crowdpath/devices.toml]
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:-}
      CROWDPATH_INGEST_TOKEN: ${CROWDPATH_INGEST_TOKEN:-}
    ports:
      # Set CROWDPATH_INGEST_HOST to an address of this machine that the counters can reach.
      - ${CROWDPATH_INGEST_HOST:-127.0.0.1}:8001:8001
    volumes:
      - ./devices.toml:/etc/crowdpath/devices.toml:ro
      - ingest-state:/data
    depends_on:
      neo4j:
        condition: service_healthy
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8001/healthz')"]
      interval: 10s
      timeout: 5s
      start_period: 60s
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    init: true
    restart: unless-stopped

volumes:
  ingest-state:
  neo4j-data:
