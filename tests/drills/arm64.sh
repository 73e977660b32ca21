#!/usr/bin/env bash
# Holds the fast paths to their oracles on an emulated arm64, where the vectors are NEON's.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian mmdebstrap qemu-user-static

system=$PWD/artifacts/arm64-system
[ -d "$system" ] ||
  mmdebstrap --quiet --variant=extract --arch=arm64 --include=libc6,libssl3,libstdc++6 bookworm "$system"

# With its own artifacts, so that this processor's are left as they are.
build tests/EdgeIdh.Tests -r linux-arm64 --self-contained -p:PublishAot=false \
  -p:ArtifactsPath="$PWD/artifacts/arm64"

# QEMU cannot follow code that is written through one mapping and run through another.
DOTNET_EnableWriteXorExecute=0 qemu-aarch64-static -L "$system" \
  artifacts/arm64/bin/EdgeIdh.Tests/release_linux-arm64/EdgeIdh.Tests -noLogo -noColor -parallel none -trait kind=oracle
