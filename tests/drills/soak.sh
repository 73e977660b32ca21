#!/usr/bin/env bash
# Runs a simulated week of sessions through one chair and gateway, and through one set of filters.
# It takes about six minutes.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
prepare_drill
drill SoakDrill
