#!/usr/bin/env bash
# The cuff's schedule with a nurse in the loop: 440 simulated sessions with each set of sensors, and then a cuff alone
# on real courses of pressure, which need the public recordings. It takes about 15 minutes of one core.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh

build tests/EdgeIdh.Tests
drill ScheduleBenchmark
