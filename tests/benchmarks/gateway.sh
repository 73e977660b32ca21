#!/usr/bin/env bash
# Loads one gateway with 500 and with 5,000 played chairs.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian mosquitto postgresql
prepare_drill

ulimit -n "$(ulimit -Hn)"
CHAIRS=${CHAIRS-500 5000} EMBEDDED_CHAIRS=${EMBEDDED_CHAIRS-500 1000 5000} drill LoadBenchmark
