#!/usr/bin/env bash
# Scores our beats beside NeuroKit2's on public recordings. Needs micromamba, to install NeuroKit2 from conda-forge.
# Usage: tests/benchmarks/beats.sh DATA,
# where DATA holds the folders challenge2015, bidmc and wfdb (docs/contributing.md).
set -euo pipefail
data=$(realpath "${1:?Name the folder of public recordings.}")
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
prepare_executable
install_python_peers

python tests/benchmarks/beats.py "$TESTED_EXECUTABLE" "$data"
