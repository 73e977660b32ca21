#!/usr/bin/env bash
# Shows how often the paired test of "evaluate --without" is right: 40 drawn studies of each of four kinds. It then
# checks one study's interval against an implementation that shares no code with ours.
# Usage: tests/drills/studies.sh
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian python3-pandas python3-scipy

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

build tests/EdgeIdh.Tests >&2
STUDY_FOLDER=$work drill StudyDrill
/usr/bin/python3 tests/drills/paired.py "$work"
