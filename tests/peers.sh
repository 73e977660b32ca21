#!/usr/bin/env bash
# Runs one real peer on loopback, in the foreground, with its files in DIR. Run again on the same DIR, it goes on from them.
# Usage: tests/peers.sh mosquitto DIR PORT
#        tests/peers.sh postgresql DIR PORT               (user postgres, no password)
#        tests/peers.sh epmd DIR PORT                     (Erlang's name server, which RabbitMQ's nodes share)
#        tests/peers.sh rabbitmq DIR PORT EPMD_PORT NODE_PORT...
#                                                         (one node of the cluster of NODE_PORTs; it takes PORT + 10000 too)
set -euo pipefail
peer=${1:?Name the peer.} dir=${2:?Name its folder.} port=${3:?Name its port.}
mkdir -p "$dir"
cd "$dir"

case $peer in
  mosquitto)
    printf '%s\n' "listener $port 127.0.0.1" "allow_anonymous true" "max_queued_messages ${MAX_QUEUED:-1000}" \
      "set_tcp_nodelay true" "log_dest none" >mosquitto.conf
    PATH=$PATH:/usr/sbin exec mosquitto -c mosquitto.conf
    ;;
  postgresql)
    PATH=$(find /usr/lib/postgresql -maxdepth 2 -name bin | sort -V | tail -n 1):$PATH
    # PostgreSQL refuses to run as root.
    user=()
    if [ "$(id -u)" -eq 0 ]; then
      chown postgres .
      user=(setpriv --reuid postgres --regid postgres --clear-groups)
    fi
    [ -d data ] || "${user[@]}" initdb -D data -U postgres -A trust -E UTF8 --no-locale --no-sync >/dev/null
    exec "${user[@]}" postgres -D data -p "$port" -c listen_addresses=127.0.0.1 -c unix_socket_directories= 2>>log
    ;;
  epmd)
    exec epmd -address 127.0.0.1 -port "$port"
    ;;
  rabbitmq)
    # Debian's build is too old for MQTT 5, so 3.13 or later must be first on the PATH.
    printf '%s\n' "listeners.tcp = none" "mqtt.listeners.tcp.1 = 127.0.0.1:$port" "distribution.listener.interface = 127.0.0.1" \
      "cluster_formation.peer_discovery_backend = classic_config" "log.console = false" >rabbitmq.conf
    for node in "${@:5}"; do echo "cluster_formation.classic_config.nodes.$node = n$node@localhost"; done >>rabbitmq.conf
    echo '[rabbitmq_mqtt].' >plugins
    HOME=$PWD RABBITMQ_NODENAME=n$port@localhost RABBITMQ_DIST_PORT=$((port + 10000)) RABBITMQ_CONFIG_FILE=$PWD/rabbitmq.conf \
      RABBITMQ_ENABLED_PLUGINS_FILE=$PWD/plugins RABBITMQ_MNESIA_BASE=$PWD/data RABBITMQ_LOG_BASE=$PWD/log RABBITMQ_PID_FILE=$PWD/pid \
      RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS="-setcookie loopback-drill +sbwt none" ERL_EPMD_ADDRESS=127.0.0.1 ERL_EPMD_PORT=${4:?Name the port of epmd.} \
      exec rabbitmq-server >>output 2>&1
    ;;
  *)
    echo "There is no peer '$peer'. Use mosquitto, postgresql, epmd or rabbitmq." >&2
    exit 2
    ;;
esac
