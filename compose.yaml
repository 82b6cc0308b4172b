# Two servers that act as one, on ports 3000 and 3001. Put API_KEYS and POSTGRES_PASSWORD in .env first.
services:
  app:
    build: .
    deploy:
      replicas: 2
    ports: ["127.0.0.1:3000-3001:3000"]
    env_file: .env
    environment:
      HOST: 0.0.0.0
      PORT: "3000"
      DATABASE_URL: postgres://tool_router:${POSTGRES_PASSWORD:?set it in .env, in letters and digits}@postgres/tool_router
      REDIS_URL: redis://redis
    # Longer than TURN_TIMEOUT_MS, so that running turns finish.
    stop_grace_period: 130s
    restart: unless-stopped
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_started }

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: tool_router
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "tool_router"]
      interval: 2s
      retries: 30
    restart: unless-stopped

  redis:
    image: redis:7
    restart: unless-stopped

volumes:
  postgres:
