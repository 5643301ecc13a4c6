# objserver on a MongoDB replica set of one member:
#
#     docker compose up --detach --wait
#     docker compose logs objserver     # shows the password of admin, unless you chose one
services:
  objserver:
    build: .
    environment:
      OBJSERVER_MONGO_URI: mongodb://mongo:27017/objserver?replicaSet=rs0
      # These come from your shell, or from .env.
      OBJSERVER_ADMIN_PASSWORD:
      OBJSERVER_DEMO:
    ports:
      - 127.0.0.1:8080:8080
    networks: [default, database]
    depends_on:
      mongo:
        condition: service_healthy
    restart: unless-stopped
    stop_grace_period: 30s
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  # It asks for no password, so it has no published port and only objserver shares its network.
  mongo:
    image: mongo:8.0
    command: [mongod, --replSet, rs0, --bind_ip_all]
    volumes:
      - mongo:/data/db
    networks: [database]
    healthcheck:
      # The first run initiates the replica set. It is healthy once it has a primary.
      test:
        - CMD
        - mongosh
        - --quiet
        - --eval
        - |
          if (!db.hello().setName) rs.initiate({_id: "rs0", members: [{_id: 0, host: "mongo:27017"}]});
          quit(db.hello().isWritablePrimary ? 0 : 1);
      interval: 10s
      timeout: 10s
      start_period: 60s
    restart: unless-stopped

networks:
  database:
    internal: true

volumes:
  mongo:
