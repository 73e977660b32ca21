#!/usr/bin/env bash
# Installs what the tests need, lints, builds the executable ahead of time, and tests it.
# Usage: tests/run.sh [--all] [ARGUMENTS OF THE TEST RUNNER], for example: tests/run.sh -class '*RingMethodTests'
#   --all also compiles edgeidh-chair and edgeidh-analyze, checks the package, runs the oracles without vector
#   instructions, and runs the tests that have the trait kind=long. Use it before a release.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=tests/install.sh
. tests/install.sh
# shellcheck source=tests/results.sh
. tests/results.sh
# MSBuild reads this, and runs the analyzers.
export Lint=true

scope=(-trait- kind=long)
is_all=false
if [ "${1:-}" = --all ]; then
  scope=()
  is_all=true
  shift
fi
scope+=("$@")

when_idle() (renice -n 19 -p "$BASHPID" >/dev/null && "$@")

# Each stage leaves part of a core idle, so other jobs run beside it.
echo "== Install, build and lint"
build EdgeIdh.sln &
building=$!
install_debian chromium clang cloud-init curl dbus-daemon dpkg-dev faketime jq libflac12 libsvm-tools mosquitto \
  mosquitto-clients ngspice openssl postgresql python3-hl7 python3-paho-mqtt python3-pandas shellcheck strace systemd \
  zlib1g-dev
git ls-files -z --cached --others --exclude-standard '*.sh' .ci/run | xargs -0 shellcheck -x
tests/lint-web.sh
wait "$building"

echo "== Publish, and run the tests that need no executable ($SECONDS s in)"
rm -rf artifacts/aot
clear_results
status=0
core=()
others=(-namespace- EdgeIdh.Tests.Browser)
for folder in Methods Monitoring Safety Simulation; do
  core+=(-namespace "EdgeIdh.Tests.$folder")
  others+=(-namespace- "EdgeIdh.Tests.$folder")
done

# The browser's tests run one after another and often wait, so they start first and have the processor when they want it.
FIRST_TEST_PORT=10000 run_tests browser -namespace EdgeIdh.Tests.Browser "${scope[@]}" &
browsing=$!
FIRST_TEST_PORT=12000 when_idle run_tests core "${core[@]}" "${scope[@]}" &
testing=$!
when_idle publish "-p:WithChairExecutable=$is_all" "-p:WithAnalyzeExecutable=$is_all"
wait "$testing" || status=$?

echo "== Test the rest, and check the format ($SECONDS s in)"
# The build has run the analyzers and the style rules, which leaves the layout.
nice dotnet format whitespace --folder --include src/ tests/ --verify-no-changes &
checks=$!
FIRST_TEST_PORT=14000 TESTED_EXECUTABLE=$PWD/artifacts/aot/edgeidh \
  run_tests others "${others[@]}" -maxThreads 4 "${scope[@]}" || status=$?
wait "$browsing" || status=$?
wait "$checks" || { echo "The format failed its check, above." >&2 && status=1; }

if "$is_all"; then
  echo "== Check the package, and the fast paths without vector instructions ($SECONDS s in)"
  tests/packages.sh || status=$?
  DOTNET_EnableHWIntrinsic=0 run_tests plain -trait kind=oracle || status=$?
fi

report_results || status=$?
"$is_all" || echo "The long tests, the two smaller executables and the package were left out. --all adds them."
exit "$status"
