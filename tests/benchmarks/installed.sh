#!/usr/bin/env bash
# Watches a provisioned chair and its gateway in real time, over mutual TLS. It shows what a sped-up soak cannot:
# memory that grows by the wall clock.
# Usage: tests/benchmarks/installed.sh [MINUTES]
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian dpkg-dev jq
prepare_executable

minutes=${1:-30}
work=$(mktemp -d)
running=()
trap '[ "${#running[@]}" -eq 0 ] || kill "${running[@]}"; wait; rm -rf "$work"' EXIT

deploy/package.sh --from "$(dirname "$(realpath "$TESTED_EXECUTABLE")")" --out "$work" "$(dpkg --print-architecture)" >/dev/null
"$TESTED_EXECUTABLE" provision site Benchmark --host 127.0.0.1 --https-port 27443 --mqtt-port 27883 --site "$work/site" >/dev/null
"$TESTED_EXECUTABLE" provision chair --unit u --chair c --card "$work/card" --any-folder --package "$work"/*.deb --site "$work/site" >/dev/null
"$TESTED_EXECUTABLE" gateway --config "$work/site/gateway/gateway.json" --data "$work/gateway" >/dev/null &
running+=("$!")
"$TESTED_EXECUTABLE" chair --config "$work/card/edgeidh/chair.json" --identity "$work/card/edgeidh" --data "$work/chair" --source sim:gradual-idh >"$work/chair.log" &
running+=("$!")

memory() { awk '{ mb[$1] = $2 * 1024 / 1e6 } END { printf "%.1f MB at most, and %.1f of its own now", mb["VmHWM:"], mb["RssAnon:"] }' "/proc/$1/status"; }
for ((minute = 5; minute <= minutes; minute += 5)); do
  sleep 300
  grep -q 'Connected to mqtts' "$work/chair.log" || { cat "$work/chair.log" >&2 && exit 1; }
  share=$(awk -v ticks="$((minute * 60 * $(getconf CLK_TCK)))" '{ printf "%.2f", 100 * ($14 + $15) / ticks }' "/proc/${running[1]}/stat")
  echo "After $minute min the chair has taken $share% of a core, $(memory "${running[1]}"); the gateway $(memory "${running[0]}")."
done
