#!/usr/bin/env bash
# Damages our own sample files in seeded ways, and checks that each reader gives a result or a refusal within its caps.
# Usage: tests/drills/damaged-files.sh [CASES]
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh

# A copy, so that a build in the meantime cannot change it.
build tests/EdgeIdh.Tests
rm -rf artifacts/damaged-files
cp -r artifacts/bin/EdgeIdh.Tests/release artifacts/damaged-files

# The heap is capped at 256 MB.
DOTNET_GCHeapHardLimit=0x10000000 DRILL_CASES=${1:-10000} \
  dotnet artifacts/damaged-files/EdgeIdh.Tests.dll -noLogo -noColor -showLiveOutput -class '*MutationTests'
