#!/usr/bin/env bash
# Shows how far rounding alone moves the results. It analyses simulated sessions twice on one x86-64 build: with fused
# multiply-add, and without. It fails if a ring feature moves by over 0.001, or an alarm differs.
# Usage: tests/drills/rounding.sh [SESSIONS]
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh

# The ordinary build, since one that is compiled ahead of time has its instructions fixed.
build src/EdgeIdh.Cli >&2
edgeidh() {
  local told
  told=$(dotnet artifacts/bin/EdgeIdh.Cli/release/edgeidh.dll "$@" 2>&1) || { echo "$told" >&2 && exit 1; }
}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
for seed in $(seq "${1:-24}"); do
  edgeidh simulate --scenario random --seed "$seed" --out "$work/session"
  edgeidh analyze "$work/session/session.idh" --out "$work/fused/$seed" &
  DOTNET_EnableAVX2=0 edgeidh analyze "$work/session/session.idh" --out "$work/plain/$seed"
  wait "$!"
done
python3 tests/drills/spread.py "$work/fused" "$work/plain"
