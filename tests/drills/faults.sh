#!/usr/bin/env bash
# Makes FAULTS faults among three real chairs and a gateway, on both kinds of broker and store, and compares the store
# with the analysis of every recording. Then, as a control, it builds a gateway that sends receipts before the commit,
# which must fail. Run it as root, or no disk fails.
# Usage: tests/drills/faults.sh [FAULTS [SEED]]
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian faketime mosquitto postgresql
prepare_drill

export DRILL_FAULTS=${1:-220} DRILL_SEED=${2:-1}
drill FaultDrill

echo "== The control"
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
git ls-files -z | xargs -0 cp --parents -t "$copy"
writer=src/EdgeIdh.Gateway/Store/StoreWriter.cs
early='foreach (var s in batch.Sessions) listener.SessionStored(s.Chair, s.Session, s.Messages.Max(m => m.Content.Seq), true);'
sed -i "s|^ *Written\[\] results;|$early &|" "$copy/$writer"
! cmp -s "$writer" "$copy/$writer" || { echo "The control no longer fits $writer." >&2 && exit 1; }
build "$copy/src/EdgeIdh.Cli"

# It must fail for the right reason: rows that are missing from the store. A restore would fail it sooner.
export TESTED_EXECUTABLE=$copy/artifacts/bin/EdgeIdh.Cli/release/edgeidh
DRILL_FAULTS=60 DRILL_WITHOUT=Restore drill FaultDrill >"$copy/log" || true
grep -A 6 'FAIL' "$copy/log" || true
grep -q 'DrilledChair.CompareAsync' "$copy/log" ||
  { echo "The drill did not notice the control's loss." >&2 && exit 1; }
echo "With receipts before the commit, the drill fails."
