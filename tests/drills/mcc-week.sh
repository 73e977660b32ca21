#!/usr/bin/env bash
# Runs a simulated week, of three four-hour sessions a day, through a provisioned chair with its default hardware.
# The executable, System.Device.Gpio and Debian 13's libgpiod are real. mcc-week/board.c stands in for the kernel.
# It fails unless the chair's own memory is level, and all that is resident, pages of files too, stays under 40 MB.
# Level means that a board which is never restarted would gain under 100 MB in a year. That is 91 kB a session,
# or one byte at every sixth exchange with the HAT.
#
# Usage, as root: tests/drills/mcc-week.sh [DAYS [MINUTES OF A SESSION]]
#   SPEED is how many times faster than real time the HAT may run [200]. Lower it if samples are lost.
# shellcheck source-path=SCRIPTDIR
set -euo pipefail
cd "$(dirname "$0")/../.."
. tests/install.sh
. tests/drills/checks.sh

days=${1:-7}
session_s=$((${2:-240} * 60))
[ "$days" -ge 2 ] || fail "a slope needs at least two days"
gpiod=$PWD/artifacts/libgpiod

# The chair gets devices, locks and a loopback of its own, which end with this script.
if [ -z "${OWN_DEVICES:-}" ]; then
  install_debian curl gcc iproute2 jq libc6-dev mmdebstrap
  prepare_executable
  [ -d "$gpiod" ] || mmdebstrap --quiet --variant=extract --include=libgpiod3 trixie "$gpiod" "$(debian_mirror)"
  OWN_DEVICES=1 exec unshare --mount --net tests/drills/mcc-week.sh "$@"
fi

work=$(mktemp -d)
trap 'jobs -p | xargs -r kill; wait; rm -rf "$work"' EXIT
gateway_url=https://127.0.0.1:8443
authority=$work/site/authority.crt
chair=units/u/chairs/c

# libgpiod takes a file for a chip if it is a character device that sysfs puts on the GPIO bus.
make_board() {
  ip link set lo up
  for folder in /dev /sys/dev/char /sys/bus /run/lock; do
    mount -t tmpfs board "$folder"
  done
  for device in null gpiochip0 spidev0.0; do
    mknod "/dev/$device" c 1 3
  done
  mknod /dev/urandom c 1 9
  mkdir /sys/bus/gpio /sys/dev/char/1:3 "$work/lib"
  ln -s /sys/bus/gpio /sys/dev/char/1:3/subsystem

  # .NET looks for "libc" under this name first, and finds in the real one whatever this lacks.
  gcc -O2 -Wall -shared -fPIC -o "$work/lib/libc.so" tests/drills/mcc-week/*.c -lm
  cp "$gpiod"/usr/lib/*/libgpiod.so.3 "$work/lib"
}

start_site() {
  local settings=(--config "$work/site/gateway/gateway.json" --data "$work/gateway")
  "$TESTED_EXECUTABLE" provision site Week --host 127.0.0.1 --site "$work/site" >/dev/null
  "$TESTED_EXECUTABLE" provision chair --unit u --chair c --site "$work/site" --card "$work/card" --any-folder \
    --package "$(empty_package)" >/dev/null
  token=$("$TESTED_EXECUTABLE" users token week --role nurse "${settings[@]}" 2>/dev/null)
  "$TESTED_EXECUTABLE" gateway "${settings[@]}" >"$work/gateway.log" 2>&1 &

  SPEED=${SPEED:-200} LD_LIBRARY_PATH=$work/lib LD_PRELOAD=$work/lib/libc.so EDGEIDH_DISK_BUDGET_MB=500 \
    "$TESTED_EXECUTABLE" chair --config "$work/card/edgeidh/chair.json" --identity "$work/card/edgeidh" \
    --data "$work/chair" >"$work/chair.log" 2>&1 &
  process=$!
  await "the chair is online" holds "$chair" .online
  check "it has loaded libgpiod 2" grep libgpiod.so.3 "/proc/$process/maps"

  # On one core, the HAT gives way to the chair's other threads. The runtime has already counted all the cores.
  taskset --all-tasks --pid --cpu-list 0 "$process" >/dev/null
}

# A card needs a package, which nothing here installs.
empty_package() {
  install -D /bin/true "$work/package/usr/lib/edgeidh/edgeidh"
  printf 'Package: edgeidh\nVersion: 0.0.1\nArchitecture: arm64\nMaintainer: none\nDescription: none\n' |
    install -D -m 644 /proc/self/fd/0 "$work/package/DEBIAN/control"
  dpkg-deb -Zgzip --build "$work/package" "$work/empty.deb" >/dev/null
  echo "$work/empty.deb"
}

run_session() {
  local session
  await "a session starts" send_command "$chair" "{\"id\": \"start-$1\", \"type\": \"start\", \"systolic_mmhg\": 130}"
  await "it has rows" holds "$chair" '.session and .features.session == .session'
  session=$(api "$chair" | jq -r .session)
  await "it runs its length" holds "$chair" ".features.time_s >= $session_s"
  check "the pulse is found" holds "$chair/sessions/$session/features" '.items | any(.heart_rate_bpm > 70)'
  api "$chair" | jq .health.lost_samples >>"$work/lost"
  await "it stops" send_command "$chair" "{\"id\": \"stop-$1\", \"type\": \"stop\"}"
  await "it is stored whole" holds "$chair/sessions/$session" .complete
  await "the chair is idle" holds "$chair" '.health.session == null'
}

memory_kb() { awk -v field="$1:" '$1 == field { print int($2 * 1.024) }' "/proc/$process/status"; }

# The slope of the straight line that best fits the numbers on the standard input, for each line.
slope() {
  awk '{ x += NR; y += $1; xx += NR * NR; xy += NR * $1 } END { printf "%.0f", (NR * xy - x * y) / (NR * xx - x * x) }'
}

make_board
start_site
for day in $(seq "$days"); do
  between_sessions_kb=()
  for shift in 1 2 3; do
    run_session "$day-$shift" >/dev/null
    between_sessions_kb+=("$(memory_kb RssAnon)")
  done

  # The first day warms up caches and thread pools, which is no leak.
  [ "$day" -eq 1 ] || printf '%s\n' "${between_sessions_kb[@]}" >>"$work/own"
  step "Day $day: its own memory was ${between_sessions_kb[*]} kB after each session." \
    "At most $(memory_kb VmHWM) kB has been resident."
done

sampled_s=$(api sessions | jq '[.items[].duration_s] | add | floor')
echo "It sampled for $((sampled_s / 3600)) h, and lost $(jq -s 'add / 1000 | floor' "$work/lost") s of that."

growth_kb=$(slope <"$work/own")
echo "From the second day on, its own memory changed by $growth_kb kB a session."
check "at that rate it would gain under 100 MB in a year" test $((growth_kb * 3 * 365)) -lt 100000
check "it was never resident in 40 MB or more" test "$(memory_kb VmHWM)" -lt 40000
