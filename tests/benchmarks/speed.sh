#!/usr/bin/env bash
# Times the analysis of a five-channel 1 kHz session on one core, beside one a tenth as long. Then it watches a live
# simulated chair for two minutes. It needs no SDK if TESTED_EXECUTABLE names an executable, so it also runs on a board.
# Usage: tests/benchmarks/speed.sh [MINUTES]
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian time
prepare_executable

minutes=${1:-240}
# shellcheck source=tests/benchmarks/watch.sh
. tests/benchmarks/watch.sh

# Usage: measure MINUTES COMMAND ARGUMENTS...
measure() {
  rm -f "$work/times"
  for _ in 1 2 3; do
    /usr/bin/time -a -o "$work/times" -f '%e %M' taskset -c 0 "$TESTED_EXECUTABLE" "${@:2}" >/dev/null 2>"$work/errors" ||
      { cat "$work/errors" >&2 && exit 1; }
  done
  sort -n "$work/times" | awk -v name="$2" -v minutes="$1" '
    { ratio[NR] = minutes * 60 / $1; if ($2 > kb) kb = $2 }
    END {
      printf "%-8s %4d min: %5.0f times real time (%.0f to %.0f in three runs), %.0f MB at most\n",
        name, minutes, ratio[2], ratio[3], ratio[1], kb * 1024 / 1e6
    }'
}

for length in $((minutes / 10)) "$minutes"; do
  measure "$length" simulate --scenario gradual-idh --seed 1 --minutes "$length" --out "$work/session"
  measure "$length" analyze "$work/session/session.idh" --out "$work/results"
done
echo "The longer recording is $(du -m "$work/session/session.idh" | cut -f1) MB."

"$TESTED_EXECUTABLE" gateway --data "$work/gateway" --listen http://127.0.0.1:0 --mqtt-listen mqtt://127.0.0.1:0 \
  >"$work/gateway.log" 2>&1 &
running+=("$!")
until broker=$(grep -o -m 1 'mqtt://[0-9.:]*' "$work/gateway.log"); do kill -0 "${running[0]}" && sleep 0.2; done
"$TESTED_EXECUTABLE" chair --source sim:gradual-idh --data "$work/chair" --broker "$broker" >/dev/null &
running+=("$!")

sleep 45
before=$(busy_ticks "${running[1]}")
sleep 120
after=$(busy_ticks "${running[1]}")
echo "A live chair takes $(share_of_core $((after - before)) 120), and $(memory "${running[1]}")."
