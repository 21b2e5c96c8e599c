# A Flink session cluster that runs the demo. See docs/clusters.md.
#
#   mvn -DskipTests package
#   docker compose up --scale taskmanager=4

x-flink: &flink
  image: flink:${FLINK_VERSION:-1.20}-java17
  environment:
    # bin/flink-cluster reads this block too: one "key: value" a line.
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: jobmanager
      jobmanager.memory.process.size: 1600m
      taskmanager.memory.process.size: 2g
      taskmanager.numberOfTaskSlots: 1
      parallelism.default: 2
      heartbeat.interval: 2000
      restart-strategy.type: fixed-delay
      restart-strategy.fixed-delay.attempts: 5
      restart-strategy.fixed-delay.delay: 3s
  volumes:
    - data:/data

services:
  # A new volume belongs to root, and Flink runs as the user flink.
  data-owner:
    <<: *flink
    entrypoint: [chown, "flink:flink", /data]

  jobmanager:
    <<: *flink
    command: jobmanager
    depends_on:
      data-owner:
        condition: service_completed_successfully
    ports:
      # Whoever reaches this port can run code on the cluster.
      - "127.0.0.1:8081:8081"
    healthcheck:
      # Docker hands the client's proxy settings to containers, and no proxy knows this host.
      test: wget --no-proxy -qO- http://jobmanager:8081/overview
      interval: 5s
      timeout: 5s
      retries: 24

  taskmanager:
    <<: *flink
    command: taskmanager
    depends_on:
      jobmanager:
        condition: service_healthy
    deploy:
      replicas: 2
    healthcheck:
      # Healthy once the JobManager lists this container's address.
      test: wget --no-proxy -qO- http://jobmanager:8081/taskmanagers | grep -qF "@$$(hostname -i):"
      interval: 5s
      timeout: 5s
      retries: 24

  demo:
    <<: *flink
    command: flink run -m jobmanager:8081 /jobs/flink-mpc-job.jar demo --report /data/demo.html
    depends_on:
      taskmanager:
        condition: service_healthy
    volumes:
      - data:/data
      - type: bind
        source: ./flink-mpc-cli/target/flink-mpc-job.jar
        target: /jobs/flink-mpc-job.jar
        read_only: true

  # docker compose run --rm --no-deps sql-client
  sql-client:
    <<: *flink
    profiles: [sql]
    # Swaps the planner's loader in the image's Flink. Further arguments go to the client.
    entrypoint:
      - /docker-entrypoint.sh
      - sh
      - -c
      - >-
        java -jar /jobs/flink-mpc-planner.jar . &&
        exec sql-client.sh -Drest.address=jobmanager
        -Dexecution.runtime-mode=batch -Dmpc.sql.enabled=true "$$@"
      - sql-client
    volumes:
      - data:/data
      - type: bind
        source: ./flink-mpc-planner/target/flink-mpc-planner.jar
        target: /jobs/flink-mpc-planner.jar
        read_only: true

volumes:
  data:
