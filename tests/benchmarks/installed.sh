#!/usr/bin/env bash
# Watches a provisioned chair and its gateway in real time, over mutual TLS. It shows what a sped-up soak cannot:
# memory that grows by the wall clock. At the end the chair takes an update, in mid-session.
# Usage: tests/benchmarks/installed.sh [MINUTES]
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian dpkg-dev jq
prepare_executable

minutes=${1:-30}
# shellcheck source=tests/benchmarks/watch.sh
. tests/benchmarks/watch.sh

program=$(dirname "$(realpath "$TESTED_EXECUTABLE")")
package() { deploy/package.sh --from "$program" "$@" "$(dpkg --print-architecture)" >/dev/null; }
package --out "$work"
package --out "$work/newer" --version 99.0.0
"$TESTED_EXECUTABLE" provision site Benchmark --host 127.0.0.1 --https-port 27443 --mqtt-port 27883 \
  --site "$work/site" >/dev/null
"$TESTED_EXECUTABLE" provision chair --unit u --chair c --card "$work/card" --any-folder --package "$work"/*.deb \
  --site "$work/site" >/dev/null
"$TESTED_EXECUTABLE" gateway --config "$work/site/gateway/gateway.json" --data "$work/gateway" >/dev/null &
running+=("$!")
EDGEIDH_SIMULATION_MINUTES=$((minutes > 230 ? minutes + 10 : 240)) \
  "$TESTED_EXECUTABLE" chair --config "$work/card/edgeidh/chair.json" --identity "$work/card/edgeidh" \
  --data "$work/chair" --source sim:gradual-idh >"$work/chair.log" &
running+=("$!")

logged() { grep -q "$1" "$work/chair.log" || { cat "$work/chair.log" >&2 && exit 1; }; }
for ((minute = 5; minute <= minutes; minute += 5)); do
  sleep 300
  logged 'Connected to mqtts'
  ticks=$(busy_ticks "${running[1]}")
  echo "After $minute min the chair has taken $(share_of_core "$ticks" $((minute * 60)))," \
    "and $(memory "${running[1]}"); the gateway $(memory "${running[0]}")."
done

"$TESTED_EXECUTABLE" update offer "$work"/newer/*.deb --site "$work/site" >/dev/null
sleep 90 # A chair checks in every minute.
logged '99.0.0 is verified'
echo "With an update of $(du -m "$work"/newer/*.deb | cut -f1) MB fetched and unpacked," \
  "the chair has taken $(memory "${running[1]}")."
