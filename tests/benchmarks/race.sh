#!/usr/bin/env bash
# Races the ring filter against Eigen, MathNet.Numerics and filterpy, our PPG beats against NeuroKit2's, and bad signals
# against a clean one, all on one core. Needs micromamba, to install the Python peers from conda-forge.
# Usage: tests/benchmarks/race.sh DATA, where DATA holds the folder challenge2015 (docs/contributing.md).
set -euo pipefail
data=$(realpath "${1:?Name the folder of public recordings.}")
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian clang g++ libeigen3-dev zlib1g-dev
install_python_peers

# Ours is compiled as it ships. MathNet does better on the JIT, and Eigen has two kinds of product, so it gets both.
out=artifacts/race
dotnet publish tests/EdgeIdh.Race -c Release --use-current-runtime -o $out/aot -v quiet -nodeReuse:false
build tests/EdgeIdh.Race -o $out/jit >/dev/null
compile() {
  g++ -std=c++20 -O3 -march=native -DNDEBUG -isystem /usr/include/eigen3 tests/benchmarks/eigen_filter.cpp "$@"
}
compile -o $out/eigen
compile -o $out/eigen-lazy -DLAZY

# On one core the JIT would otherwise wait a second before it began to optimise.
DOTNET_TC_CallCountingDelayMs=0 OMP_NUM_THREADS=1 taskset -c 0 python tests/benchmarks/race.py "$PWD/$out" "$data"
