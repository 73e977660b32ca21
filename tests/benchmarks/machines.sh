#!/usr/bin/env bash
# Hosts 500 chairs on one gateway, each with a simulated machine, and times a low reading to the live stream. Then it
# kills a gateway KILLS times under a steady feed, and compares what it acknowledged with what it stored.
# Usage: tests/benchmarks/machines.sh [KILLS]
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
prepare_drill

ulimit -n "$(ulimit -Hn)"
drill HostedBenchmark
DRILL_KILLS=${1:-40} drill MachineKillDrill -explicit only
