#!/usr/bin/env bash
# Follows the field guide on two emulated arm64 machines, a gateway and a chair, and then mistreats the chair.
# docs/field-guide.md says what that shows. It exits 0 only if every check passes.
#
# Usage, as root: tests/drills/boot.sh [STAGE]...
#   With no stage it runs them all, and stops its guests. Named stages leave the guests running for the next;
#   they are "prepare", those in boot/stages.sh, and "stop".
#
#   ARM64_PACKAGE  A package whose programs are used in place of compiling. The units and scripts are this checkout's.
#   BOOT_CACHE     Where Debian is kept between runs [artifacts/boot/cache]. Delete it to get a newer Debian.
#   BOOT_PORT      The first of two ports on loopback [28443].
#   PATIENCE_S     The longest wait for any one check [900].
# shellcheck source-path=SCRIPTDIR
set -euo pipefail
cd "$(dirname "$0")/../.."

here=$PWD/tests/drills/boot
work=$PWD/artifacts/boot/run
cache=$(realpath -m "${BOOT_CACHE:-artifacts/boot/cache}")
https_port=${BOOT_PORT:-28443}
mqtt_port=$((https_port + 1))
gateway_url=https://127.0.0.1:$https_port
authority=$work/authority.crt
token=$(cat "$work/token" 2>/dev/null || true)

. tests/install.sh
. tests/drills/checks.sh
. tests/drills/boot/image.sh
. tests/drills/boot/kernel.sh
. tests/drills/boot/simulators.sh
. tests/drills/boot/packages.sh
. tests/drills/boot/guests.sh
. tests/drills/boot/chair.sh
. tests/drills/boot/stages.sh

stage_prepare() {
  install_debian clang cpio curl debootstrap dosfstools dpkg-dev e2fsprogs gcc-aarch64-linux-gnu jq kmod \
    libc6-dev-arm64-cross make mtools qemu-system-arm qemu-user-static socat xz-utils zlib1g-dev
  stage_stop
  rm -rf "$work"
  mkdir -p "$work" "$cache"
  unpack_system
  unpack_kernel
  build_simulators
  make_ram_disk "$here/system"
  make_system
  make_packages
}

stage_stop() {
  local guest
  for guest in chair gateway; do
    ! is_running "$guest" || save_journal "$guest" || true
    power_cut "$guest"
  done
}

if [ $# -eq 0 ]; then
  trap 'stage_stop; echo "The guests'\'' logs are in $work."' EXIT
  set -- prepare "${stages[@]}"
fi

for stage in "$@"; do
  declare -F "stage_$stage" >/dev/null || fail "there is no stage '$stage'. There are: prepare ${stages[*]} stop."
  "stage_$stage"
done
echo "Every check passed, in $((SECONDS / 60)) min."
