#!/usr/bin/env bash
# Times the analysis of a five-channel 1 kHz session on one core, in turn with the first release's, on one recording.
# Usage: tests/benchmarks/analyze.sh [MINUTES]
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian time
prepare_executable
prepare_earlier_executable
# shellcheck source=tests/benchmarks/watch.sh
. tests/benchmarks/watch.sh

minutes=${1:-240}
rounds=5

# How much of a program counts as resident depends on how its file was written, so both are copied alike.
mkdir "$work/earlier" "$work/tested"
cp "$EARLIER_EXECUTABLE"* "$work/earlier"
cp "$TESTED_EXECUTABLE"* "$work/tested"
"$work/earlier/edgeidh" simulate --scenario gradual-idh --seed 1 --minutes "$minutes" --out "$work/session" >/dev/null

for _ in $(seq "$rounds"); do
  for version in earlier tested; do
    /usr/bin/time -a -o "$work/$version.times" -f '%e %M' taskset -c 0 \
      "$work/$version/edgeidh" analyze "$work/session/session.idh" --out "$work/$version/results" \
      >/dev/null 2>"$work/errors" || { cat "$work/errors" >&2 && exit 1; }
  done
done

paste "$work/earlier.times" "$work/tested.times" | awk '{ print $1 / $3, $0 }' | sort -n | awk -v minutes="$minutes" '
  { ratio[NR] = $1; earlier_s[NR] = $2; tested_s[NR] = $4 }
  $3 > earlier_kb { earlier_kb = $3 }
  $5 > tested_kb { tested_kb = $5 }
  END {
    middle = (NR + 1) / 2
    printf "Time: %.2f s against %.2f s, which is %.2f times as fast (%.2f to %.2f in %d rounds), and %.0f times real time.\n",
      tested_s[middle], earlier_s[middle], ratio[middle], ratio[1], ratio[NR], NR, minutes * 60 / tested_s[middle]
    printf "Memory: %.1f MB at most against %.1f MB, which is %.2f of it.\n",
      tested_kb * 1024 / 1e6, earlier_kb * 1024 / 1e6, tested_kb / earlier_kb
  }'
