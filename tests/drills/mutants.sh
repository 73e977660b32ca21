#!/usr/bin/env bash
# Mutation testing. Stryker makes one small change at a time to the code that decides whether a nurse sees an alarm,
# and runs the quick tests against each. This prints the changes that no test noticed, and the score.
# Usage: tests/drills/mutants.sh [Monitoring|Gateway [FILE...]]
#   for example: tests/drills/mutants.sh Monitoring Safety/AlarmBoard.cs
# The reports are left in artifacts/mutants.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian jq

out=$PWD/artifacts/mutants
stryker=$out/tool/dotnet-stryker
[ -x "$stryker" ] || dotnet tool install dotnet-stryker --version 5.1.0 --tool-path "$out/tool"

declare -A files=(
  [Monitoring]='Safety/*.cs Gauges/CollapseDetector.cs Gauges/Plausibility.cs Gauges/PulseFinder.cs
    Gauges/RecentSystolics.cs Gauges/*Gauge.cs Dialysis/MachineWatch.cs Dialysis/ReportPace.cs Dialysis/ShownValue.cs
    Schedule/CuffPrompt.cs Schedule/CuffSchedule.cs Schedule/LowEstimate.cs Schedule/ReadingClock.cs'
  [Gateway]='Live/ChairState.cs Live/Device.cs Live/DeviceWatch.cs Live/GatewayAlarms.cs Live/Presence.cs
    Live/SessionClock.cs Live/UndeliveredReadings.cs Escalations/Escalation.cs Escalations/EscalationBook.cs
    Escalations/WatchedChair.cs'
)

mutate() {
  local project=$1 patterns=() file
  for file in "${@:2}"; do
    patterns+=(--mutate "**/$file")
  done
  (
    cd tests/drills/mutants
    Mutated=$project RunAnalyzers=false DOTNET_TieredPGO=0 timeout 2h \
      "$stryker" --skip-version-check --project "EdgeIdh.$project.csproj" "${patterns[@]}" --output "$out/$project"
  )
  jq --raw-output --from-file tests/drills/mutants/survivors.jq "$out/$project/reports/mutation-report.json"
}

# The patterns are Stryker's to expand.
set -o noglob
if [ $# -gt 1 ]; then
  mutate "$@"
  exit
fi
for project in ${1:-Monitoring Gateway}; do
  # shellcheck disable=SC2086
  mutate "$project" ${files[$project]:?name Monitoring or Gateway}
done
