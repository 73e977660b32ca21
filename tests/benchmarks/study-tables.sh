#!/usr/bin/env bash
# Exports 150 sessions and then 1,500, and prints the peak memory of each and their ratio.
# The sessions are links to three simulated ones. Usage: tests/benchmarks/study-tables.sh [MINUTES] [csv|parquet]
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian time
prepare_executable

minutes=${1:-5}
format=${2:-parquet}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
for seed in 0 1 2; do
  "$TESTED_EXECUTABLE" simulate --scenario stable --minutes "$minutes" --seed "$seed" --out "$work/made/$seed"
done

peak_kb() {
  local sessions=$1 folder=$work/$1
  mkdir "$folder"
  echo patient,file > "$folder/manifest.csv"
  for ((i = 0; i < sessions; i++)); do
    ln "$work/made/$((i % 3))/session.idh" "$folder/$i.idh"
    echo "patient-$((i / 25)),$i.idh" >> "$folder/manifest.csv"
  done
  /usr/bin/time -f %M -o "$work/peak" \
    "$TESTED_EXECUTABLE" study export "$folder" --format "$format" --out "$work/out" >&2
  cat "$work/peak"
}

few_kb=$(peak_kb 150)
many_kb=$(peak_kb 1500)
awk -v few="$few_kb" -v many="$many_kb" \
  'BEGIN { printf "150 sessions: %.0f MB. 1,500: %.0f MB. Ratio: %.2f\n", few / 1024, many / 1024, many / few }'
