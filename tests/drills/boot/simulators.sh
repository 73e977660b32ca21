# shellcheck shell=bash disable=SC2154
# Linux has a simulated GPIO chip and a simulated ADC, which Debian's kernel leaves out (CONFIG_GPIO_SIM and
# CONFIG_IIO_SIMPLE_DUMMY). This builds them as modules, from Debian's source of that same kernel.

simulator_sources=(
  'drivers/gpio/gpio-sim.c' 'drivers/gpio/gpiolib.h' 'kernel/irq/irq_sim.c'
  'drivers/iio/industrialio-sw-device.c' 'drivers/iio/dummy/iio_simple_dummy*'
)

# The headers come with their build tools compiled for arm64.
emulate_build_tools() {
  local tool

  # Debian's modpost only chooses among these, by a call that the emulator cannot follow.
  mv "$1"/*/scripts/mod/modpost.real-lsb-64 "$1"/*/scripts/mod/modpost
  while read -r tool; do
    mv "$tool" "$tool.arm64"
    printf '#!/bin/sh\nexec qemu-aarch64-static -L "%s" "%s" "$@"\n' "$cache/root" "$tool.arm64" >"$tool"
    chmod +x "$tool"
  done < <(find "$1" -type f \( -name fixdep -o -name genksyms -o -name modpost \) -executable)
}

unpack_simulator_sources() {
  local release=$1 tree=$cache/headers package
  [ ! -f "$tree/unpacked" ] || return 0
  rm -rf "$tree"
  mkdir -p "$tree/sources"
  for package in "headers-$release" "headers-${release%-arm64}-common" "kbuild-${release%-arm64}"; do
    package_files "linux-$package" | tar -x -C "$tree"
  done
  package_files libelf1t64 | tar -x -C "$cache/root"
  emulate_build_tools "$tree/usr/lib"
  package_files "linux-source-${release%.*}" | tar -xO --wildcards './usr/src/linux-source-*.tar.xz' |
    tar -xJ -C "$tree/sources" --transform 's|.*/||' --wildcards "${simulator_sources[@]/#/*/}"
  touch "$tree/unpacked"
}

build_simulators() {
  local release sources=$cache/headers/sources headers=$cache/headers/usr/src/linux-headers
  release=$(kernel_release)
  local modules=$cache/kernel/usr/lib/modules/$release/extra
  [ ! -d "$modules" ] || return 0
  step "Build the kernel's simulated GPIO chip and ADC"
  unpack_simulator_sources "$release"
  cp "$here"/modules/* "$sources"

  # The empty settings would ask for a newer compiler than this machine may have, and for pahole.
  make -s -C "$headers-$release" -f "$headers-${release%-arm64}-common/Makefile" modules \
    M="$sources" KBUILD_OUTPUT="$headers-$release" \
    ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- CC=aarch64-linux-gnu-gcc \
    CONFIG_CC_HAS_MIN_FUNCTION_ALIGNMENT= CONFIG_DEBUG_INFO_BTF_MODULES= CONFIG_DEBUG_INFO=
  install -D -m 644 -t "$modules" "$sources"/*.ko
}
