#!/usr/bin/env bash
# Measures how far the ring's features are from those of a filter with a thousand steps in a beat.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
build tests/EdgeIdh.Tests >&2
drill RingStepsBenchmark
