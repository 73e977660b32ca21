#!/usr/bin/env bash
# Times a patient's page and a month's figures, with five years of a 30-chair unit in SQLite and in PostgreSQL.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian postgresql
prepare_drill

drill QualityBenchmark
