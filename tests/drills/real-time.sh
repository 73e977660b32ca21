#!/usr/bin/env bash
# Runs a chair on an emulated MCC 128 at 5 x 1 kHz in real time with every core busy, and then freezes it for 20 s.
# Usage: tests/drills/real-time.sh [MINUTES]
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian mosquitto

# A copy, so that a build in the meantime cannot change it.
build tests/EdgeIdh.Tests
rm -rf artifacts/drill
cp -r artifacts/bin/EdgeIdh.Tests/release artifacts/drill

burners=()
trap 'kill "${burners[@]}"' EXIT
for _ in $(seq "$(nproc)"); do
  sha256sum /dev/zero &
  burners+=("$!")
done

DRILL_MINUTES=${1:-10} dotnet artifacts/drill/EdgeIdh.Tests.dll \
  -noLogo -noColor -showLiveOutput -explicit only -class '*RealTimeDrill'
