#!/usr/bin/env bash
# The check to run while you work. It builds everything, and runs the tests that need no other program.
# It installs nothing and lints nothing: tests/run.sh does the rest.
# Usage: tests/quick.sh [ARGUMENTS OF THE TEST RUNNER], for example: tests/quick.sh -class '*RingMethodTests'
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=tests/install.sh
. tests/install.sh
# shellcheck source=tests/results.sh
. tests/results.sh

scope=(-class '*.ArchitectureTests' -trait- kind=long)
for folder in Contracts Signals Safety Methods Monitoring Simulation Recordings; do
  scope+=(-class "EdgeIdh.Tests.$folder.*")
done
[ $# -eq 0 ] || scope=("$@")

build tests/EdgeIdh.Tests
clear_results
status=0
run_tests quick "${scope[@]}" || status=$?
report_results || status=$?
exit "$status"
