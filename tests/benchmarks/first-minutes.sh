#!/usr/bin/env bash
# Times what a newcomer does first, each in a fresh clone of the last commit: the README's demo, and the quick check.
# Packages are downloaded before the clock starts.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian curl jq
# shellcheck source=tests/benchmarks/watch.sh
. tests/benchmarks/watch.sh

# No compiler that is already warm may help, so each step gets a server of its own.
fresh_clone() {
  git clone --quiet "file://$PWD" "$work/$1"
  export SharedCompilationId=first-minutes-$$-$1 MSBUILDDISABLENODEREUSE=1
}

shows_every_chair() {
  local address
  address=$(grep -o -m 1 'http://[0-9.:]*' "$work/demo.log") &&
    curl -fs "$address/" | grep -q "nurses' station" &&
    curl -fs "$address/api/v1/chairs" | jq -e '[.items[] | select(.features)] | length == 6' >/dev/null
}

dotnet restore EdgeIdh.sln -v quiet

fresh_clone demo
SECONDS=0
(cd "$work" && exec dotnet run -c Release --project demo/src/EdgeIdh.Cli -- demo --for 20) >"$work/demo.log" 2>&1 &
demo=$!
until shows_every_chair; do
  kill -0 "$demo" 2>/dev/null || { cat "$work/demo.log" >&2 && exit 1; }
  sleep 0.5
done
echo "The demo's station showed every chair after $SECONDS s."
wait "$demo"

fresh_clone check
echo "The quick check, with its first build: $("$work/check/tests/quick.sh" | tail -n 1)."
echo "The quick check again: $("$work/check/tests/quick.sh" | tail -n 1)."
