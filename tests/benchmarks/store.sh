#!/usr/bin/env bash
# Sends one simulated shift of 30 chairs through this gateway and through release 0.1.0's, on SQLite and on PostgreSQL.
# It gives the size of a week and of a year, and the time to list a day and to open a session, each as a ratio.
# Usage: tests/benchmarks/store.sh [EXECUTABLE | COMMIT]     (the release's; by default 2468565 is built)
set -euo pipefail
if [ -f "${1:-}" ]; then
  EARLIER_EXECUTABLE=$(realpath "$1")
elif [ $# -gt 0 ]; then
  export EARLIER_COMMIT=$1
fi
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian postgresql
prepare_earlier_executable
prepare_drill

drill StoreBenchmark
