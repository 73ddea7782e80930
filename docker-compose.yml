# A cluster on one host. Put DISCORD_TOKEN, GUILDBRIEF_ENCRYPTION_KEY and POSTGRES_PASSWORD in .env, then:
#   docker compose up -d --build --scale resolver=2

x-role: &role
  build: .
  env_file: .env
  environment:
    DATABASE_URL: postgres://guildbrief:${POSTGRES_PASSWORD}@postgres:5432/guildbrief
    REDIS_URL: redis://redis:6379
    GUILDBRIEF_ENCRYPTION_KEY: ${GUILDBRIEF_ENCRYPTION_KEY:?set it in .env to the output of openssl rand -hex 32}
    GUILDBRIEF_DATA_DIR: /data
    GUILDBRIEF_HOST: 0.0.0.0
    GUILDBRIEF_PORT: "8787"
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy
  init: true
  restart: unless-stopped
  # Longer than GUILDBRIEF_DRAIN_SECONDS, so that summaries under way are finished.
  stop_grace_period: 40s

services:
  gateway:
    <<: *role
    command: ["start", "--role", "gateway"]

  fetcher:
    <<: *role
    command: ["start", "--role", "fetcher"]

  resolver:
    <<: *role
    command: ["start", "--role", "resolver"]

  console:
    <<: *role
    command: ["start", "--role", "console"]
    ports:
      - "127.0.0.1:8787:8787"

  postgres:
    image: postgres:18
    environment:
      POSTGRES_USER: guildbrief
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env to the output of openssl rand -hex 32}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=guildbrief"]
      interval: 5s
      retries: 12
    restart: unless-stopped

  redis:
    image: redis:8
    command: ["redis-server", "--appendonly", "yes", "--maxmemory-policy", "noeviction"]
    volumes:
      - redis:/data
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s
      retries: 12
    restart: unless-stopped

volumes:
  postgres:
  redis:
