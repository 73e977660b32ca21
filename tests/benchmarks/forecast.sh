#!/usr/bin/env bash
# Judges the built-in model on simulated patients that training never saw: the population, a control with shuffled
# labels, and each named scenario. The first run takes about 20 minutes of one core; later ones use the feature cache.
# Usage: tests/benchmarks/forecast.sh [SESSIONS_OF_EACH_SCENARIO]
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
prepare_executable
edgeidh=$TESTED_EXECUTABLE

evaluate() { "$edgeidh" evaluate --out "artifacts/forecast/$1" "${@:2}"; }

evaluate random --simulate 200 --seed 2000200
evaluate shuffled --simulate 200 --seed 2000200 --refit --shuffle-labels | grep -E 'sessions|AUROC|risk'
for scenario in gradual-idh sudden-idh stable compensated motion atrial-fibrillation \
  cuff-outliers ring-off pump-change; do
  evaluate "$scenario" --simulate "${1:-10}" --scenario "$scenario" --seed 3000000 | grep -E 'sessions|AUROC|risk'
done
