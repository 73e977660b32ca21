# shellcheck shell=bash disable=SC2154
# Runs the services of deploy/compose.yaml as plain processes, each in a root of its own, with the user, command,
# variables and volumes that Compose reads from that file. They share one private network.

postgres_user=999:999

# setting SERVICE FILTER
setting() { jq -r ".services.$1 | $2" "$work/compose.json"; }

published_port() {
  setting "$1" ".ports[] | select(.target == $2) | .published" | grep . || fail "$1 does not publish port $2"
}

# Debian's Mosquitto and conda-forge's PostgreSQL stand in for their images.
make_service_roots() {
  step "Make roots for Mosquitto and PostgreSQL"
  new_root mosquitto
  check "Mosquitto installs" inside mosquitto sh -c 'apt-get update && apt-get install -y mosquitto'
  new_root postgres
  share "$postgres" "$work/postgres$postgres" ro
  chroot "$work/postgres" useradd --uid "${postgres_user%:*}" postgres
  install -d -o "${postgres_user%:*}" "$work/postgres$(setting postgres '.volumes[0].target')"
}

mount_volumes() {
  local root=$work/$1 source target mode
  echo "127.0.0.1 localhost $(jq -r '.services | keys | join(" ")' "$work/compose.json")" >"$root/etc/hosts"
  : >"$root/etc/resolv.conf"
  mount --rbind "$root" "$root"
  mount --mkdir -t tmpfs shm "$root/dev/shm"
  while read -r source target mode; do
    share "$source" "$root$target" "$mode"
  done < <(setting "$1" '.volumes[] | select(.type == "bind")
    | [.source, .target, if .read_only then "ro" else "rw" end] | @tsv')
  for target in $(setting "$1" '.tmpfs[]?'); do
    mount -t tmpfs tmp "$root$target"
  done
  [ "$(setting "$1" .read_only)" != true ] || mount -o remount,bind,ro "$root"
}

# become SERVICE COMMAND...: gives this shell's process to a command in that service's root.
become() {
  local variables user
  mapfile -t variables < <(setting "$1" '.environment // {} | to_entries[] | "\(.key)=\(.value)"')
  user=$(setting "$1" ".user // \"$postgres_user\"")
  exec "${on_network[@]}" chroot "$work/$1" \
    setpriv --reuid "${user%:*}" --regid "${user#*:}" --clear-groups --no-new-privs --bounding-set -all \
    env -i HOME=/ PATH="$postgres/bin:/usr/sbin:/usr/bin" "${variables[@]}" "${@:2}"
}

run_in() (become "$@")

# start SERVICE [WORDS BEFORE ITS COMMAND]...
start() {
  local command
  mapfile -t command < <(setting "$1" '.command[]?')
  become "$@" "${command[@]}" >"$kept/$1.log" 2>&1 &
}

# As PostgreSQL's image does at its first start.
start_postgres() {
  local data user health_check
  data=$(setting postgres '.volumes[0].target')
  user=$(setting postgres .environment.POSTGRES_USER)
  setting postgres .environment.POSTGRES_PASSWORD >"$work/postgres/password"
  check "the database is made" run_in postgres initdb -D "$data" -U "$user" --pwfile /password \
    --auth-host scram-sha-256 --auth-local trust -E UTF8
  start postgres postgres -D "$data"
  mapfile -t health_check < <(setting postgres '.healthcheck.test[1:][]')
  await "PostgreSQL passes its health check" run_in postgres "${health_check[@]}"
  run_in postgres createdb -U "$user" "$user"
}
