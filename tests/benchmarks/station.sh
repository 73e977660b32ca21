#!/usr/bin/env bash
# The station with 40 chairs: how soon an alarm is on the screen,
# and the page's memory over 12 hours at 100 times real time.
# It takes about ten minutes.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian chromium

build tests/EdgeIdh.Tests
drill StationBenchmark
