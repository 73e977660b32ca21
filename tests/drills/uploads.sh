#!/usr/bin/env bash
# Kills a real chair and a real gateway in turn during an upload, watches the chair's memory through another, and times
# alarms on a slow link while a recording is being sent. It takes about two minutes.
# Usage: tests/drills/uploads.sh [KILLS [SEED]]
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
prepare_executable
python3 tests/drills/uploads.py "$TESTED_EXECUTABLE" "${1:-20}" "${2:-1}"
