# shellcheck shell=bash
# Sourced by run.sh and quick.sh: runs tests, keeps their results, and sums them up.

# Profiling for a better compilation does not pay in processes as short as these.
export DOTNET_TieredPGO=0
results=artifacts/test-results

clear_results() {
  rm -rf "$results"
  mkdir -p "$results"
}

# Usage: run_tests NAME [ARGUMENTS OF THE TEST RUNNER]
run_tests() {
  dotnet artifacts/bin/EdgeIdh.Tests/release/EdgeIdh.Tests.dll -noLogo -noColor -xml "$results/$1.xml" "${@:2}"
}

count_results() { { grep -oh "<test [^>]*result=\"$1\"" "$results"/*.xml || true; } | wc -l; }

# Says how many tests were skipped for each reason, and fails if none passed.
report_results() {
  if [ "$(count_results Skip)" -gt 0 ]; then
    echo "Skipped, and so not checked:"
    { grep -oh '<reason>[^<]*' "$results"/*.xml || true; } | sed 's/<reason>//' | sort | uniq -c
  fi
  echo "$(count_results Pass) passed, $(count_results Fail) failed, $(count_results Skip) skipped, in $SECONDS s"
  [ "$(count_results Pass)" -gt 0 ]
}
