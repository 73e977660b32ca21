#!/usr/bin/env bash
# Makes the pictures in docs/images from a running demo.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian chromium fonts-inter pngquant
prepare_drill

drill Screenshots
pngquant --force --strip --nofs --ext .png 128 docs/images/{station,chair,patients,patient,quality,alarm-log}.png
