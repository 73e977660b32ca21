#!/usr/bin/env bash
# Installs what the tests need, lints, builds the executable ahead of time, and tests it.
# Arguments go to the test runner, for example: tests/run.sh -class '*RingMethodTests'
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=tests/install.sh
. tests/install.sh
# Profiling for a better compilation does not pay in processes as short as these.
export DOTNET_TieredPGO=0
tests=(dotnet artifacts/bin/EdgeIdh.Tests/release/EdgeIdh.Tests.dll -noLogo -noColor)

# Each stage leaves part of a core idle, so a second job runs beside it.
echo "== Install, build and lint"
build EdgeIdh.sln &
building=$!
install_debian chromium clang cloud-init curl dbus-daemon dpkg-dev faketime jq libflac12 libsvm-tools lintian mosquitto \
  mosquitto-clients ngspice openssl postgresql python3-hl7 python3-paho-mqtt python3-pandas \
  shellcheck strace systemd zlib1g-dev
git ls-files -z --cached --others --exclude-standard '*.sh' .ci/run | xargs -0 shellcheck -x
tests/lint-web.sh
wait "$building"

echo "== Publish, and run the tests that need no executable ($SECONDS s in)"
results=artifacts/test-results
rm -rf "$results"
mkdir -p "$results"
early=() late=()
for folder in Methods Monitoring Simulation; do
  early+=(-namespace "EdgeIdh.Tests.$folder")
  late+=(-namespace- "EdgeIdh.Tests.$folder")
done
{
  # The fast paths must also be right without vector instructions.
  DOTNET_EnableHWIntrinsic=0 nice "${tests[@]}" -trait kind=oracle &&
    nice "${tests[@]}" "${early[@]}" -xml "$results/early.xml" "$@"
} &
testing=$!
publish
status=0
wait "$testing" || status=$?

echo "== Test the rest, package and check the format ($SECONDS s in)"
# The build has run the analyzers and the style rules, which leaves the layout.
{ nice tests/packages.sh && nice dotnet format whitespace --folder --include src/ tests/ --verify-no-changes; } &
checks=$!
TESTED_EXECUTABLE=$PWD/artifacts/aot/edgeidh "${tests[@]}" "${late[@]}" -maxThreads 3 -xml "$results/late.xml" "$@" ||
  status=$?
wait "$checks" || { echo "The package or the format failed its check, above." >&2 && status=1; }

count() { { grep -oh "<test [^>]*result=\"$1\"" "$results"/*.xml || true; } | wc -l; }
echo "$(count Pass) passed, $(count Fail) failed, $(count Skip) skipped, in $SECONDS s"
[ "$(count Pass)" -gt 0 ] || status=1
exit "$status"
