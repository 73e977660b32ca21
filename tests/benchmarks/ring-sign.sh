#!/usr/bin/env bash
# Counts the simulated sessions of each kind in which the ring's sign appears. It needs the public recordings.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
build tests/EdgeIdh.Tests >&2
drill RingSignBenchmark
