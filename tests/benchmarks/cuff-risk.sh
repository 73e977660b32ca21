#!/usr/bin/env bash
# Scores cuff_risk on a cuff table, split in time and by patient, then times evaluate on a million rows made of copies
# of it, beside the time that sort takes to order the same file.
# Usage: tests/benchmarks/cuff-risk.sh TABLE
# (with the columns patient, session, time_s and systolic_mmhg, in that order)
set -euo pipefail
table=$(realpath "${1:?Give a cuff table.}")
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian time
prepare_executable
edgeidh=$TESTED_EXECUTABLE

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

evaluate() { "$edgeidh" evaluate "$table" --out "artifacts/cuff-risk/$1" "${@:2}"; }

evaluate later --split time
evaluate by-patient --refit
evaluate shuffled --refit --shuffle-labels
evaluate own-limit --refit --end-point limit
for run in by-patient later own-limit; do
  awk -F, -v run="$run" 'NR > 1 && $7 != "" && $4 > 0.25 { n++; said += $4; came += $7 }
    END { if (n) printf "%s: %d risks over 25%%, mean %.2f, came true %.2f\n", run, n, said / n, came / n }' \
    "artifacts/cuff-risk/$run/predictions.csv"
done

# Each copy has its own patients, with every pressure moved a little so that scores do not tie. The rows are shuffled.
{
  head -n 1 "$table"
  awk -F, -v OFS=, 'NR > 1 { row[n++] = $0 }
    END { for (i = 0; i < 1000000; i++) { $0 = row[i % n]; $1 = $1 "-" int(i / n); $4 += int(5 * rand()) - 2; print } }' \
    "$table" | shuf
} >"$work/million.csv"

measure() {
  /usr/bin/time -o "$work/time" -f '%U %S %M' "${@:2}" >/dev/null
  read -r seconds kb < <(awk '{ print $1 + $2, $3 }' "$work/time")
  : "${sort_seconds:=$seconds}"
  awk -v name="$1" -v s="$seconds" -v kb="$kb" -v sorted="$sort_seconds" \
    'BEGIN { printf "%-17s %5.1f s of CPU, %4.1f times sort, %4.0f MB\n", name, s, s / sorted, kb / 1024 }'
}

measure sort env LC_ALL=C sort -t, -k1,1 -k2,2n -k3,3n "$work/million.csv"
measure evaluate "$edgeidh" evaluate "$work/million.csv" --out "$work/scores"
measure train "$edgeidh" train "$work/million.csv" --out "$work/model.json"
measure 'evaluate --refit' "$edgeidh" evaluate "$work/million.csv" --refit --out "$work/scores"
