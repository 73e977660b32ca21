#!/usr/bin/env bash
# Kills a simulated chair late in its fourth hour, and times its return beside that of the first release.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian mosquitto
prepare_drill
prepare_earlier_executable
drill RecoveryBenchmark
