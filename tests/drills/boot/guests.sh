# shellcheck shell=bash disable=SC2154
# Starts, reaches and stops the two guests, "gateway" and "chair". Each has its files in $work/NAME.

# Each guest has a private network with no way out. The chair's has this one address, which leads to the gateway.
gateway_address=10.0.2.100

# Pointer authentication, which later processors have, is very slow to emulate.
emulator=(
  qemu-system-aarch64 -machine virt -cpu cortex-a72 -smp 1 -m 1024 -nodefaults -display none -no-reboot
  -kernel "$cache/vmlinuz" -initrd "$work/initrd"
)

# The kernel's defences against speculation and stray pointers double the cost of emulation.
kernel_options="console=ttyAMA0 quiet panic=-1 mitigations=off nokaslr norandmaps init_on_alloc=0"

new_guest() {
  power_cut "$1"
  rm -rf "${work:?}/$1"
  mkdir "$work/$1"
  cp --sparse=always "$cache/system.img" "$work/$1/disk.img"
}

# start_guest NAME, KERNEL'S OPTIONS, NETWORK'S OPTIONS, [QEMU'S OPTION]...: it waits for `monitor NAME cont`.
start_guest() {
  local folder=$work/$1
  local system_options="net.ifnames=0 systemd.default_device_timeout_sec=900 systemd.wants=drill-shell.service"
  system_options+=" systemd.mask=systemd-binfmt.service systemd.mask=proc-sys-fs-binfmt_misc.automount"
  rm -f "$folder"/{shell,monitor}.{in,out}
  mkfifo "$folder"/{shell,monitor}.{in,out}
  "${emulator[@]}" -S -monitor "pipe:$folder/monitor" \
    -append "$kernel_options $system_options $2" \
    -chardev "file,id=console,append=on,path=$folder/console.log" -serial chardev:console \
    -drive "if=virtio,format=raw,cache=unsafe,file=$folder/disk.img" \
    -drive "if=virtio,format=raw,cache=unsafe,file=$work/card.img,file.locking=off" \
    -netdev "user,id=cable,restrict=on,ipv6=off,$3" -device virtio-net-pci,netdev=cable,romfile= \
    -virtfs "local,path=$work/share,mount_tag=share,security_model=none,readonly=on" \
    -chardev "pipe,id=shell,path=$folder/shell" -device virtio-serial-pci -device virtserialport,chardev=shell \
    "${@:4}" </dev/null >>"$folder/qemu.log" 2>&1 &
  echo $! >"$folder/pid"
  disown
  await "the $1's emulator has started" has_monitor "$1"
}

# What is written to a pipe that nobody has open is lost.
has_monitor() { cat "$work/$1/qemu.log" && timeout 10 head -c 1 "$work/$1/monitor.out"; }

start_gateway() {
  local network="hostfwd=tcp:127.0.0.1:$https_port-:8443,hostfwd=tcp:127.0.0.1:$mqtt_port-:8883"
  start_guest gateway "cloud-init=disabled systemd.hostname=gateway" "$network"
  monitor gateway cont
}

# start_chair CABLE (on or off) [QEMU'S OPTION]...
start_chair() {
  local network="guestfwd=tcp:$gateway_address:8443-cmd:socat - TCP:127.0.0.1:$https_port"
  network+=",guestfwd=tcp:$gateway_address:8883-cmd:socat - TCP:127.0.0.1:$mqtt_port"
  local options="systemd.mount-extra=/dev/vdb:/boot/firmware:vfat systemd.wants=drill-board.service"
  start_guest chair "$options" "$network" "${@:2}"
  monitor chair "set_link cable $1"
  monitor chair cont
}

monitor() { echo "$2" 1<>"$work/$1/monitor.in"; }

is_running() { [ -f "$work/$1/pid" ] && grep -qsF "$work/$1/disk.img" "/proc/$(cat "$work/$1/pid")/cmdline"; }

# Whatever the guest had not yet written to its disk is lost.
power_cut() {
  while is_running "$1"; do
    kill -KILL "$(cat "$work/$1/pid")" 2>/dev/null || true
    sleep 0.2
  done
}

# on NAME COMMAND: runs one line of shell in a guest, as root, with that line's output and exit status.
on() {
  local line
  is_running "$1" || { echo "The $1 is not running." >&2 && return 1; }
  echo "$2" 1<>"$work/$1/shell.in"
  while IFS= read -r -t "${PATIENCE_S:-900}" line; do
    [[ $line != "exit status "* ]] || return "${line##* }"
    [ -z "$line" ] || echo "$line"
  done <>"$work/$1/shell.out"
  echo "The $1 did not answer: $2" >&2
  return 1
}

save_journal() { PATIENCE_S=120 on "$1" "journalctl --no-pager -o short-monotonic" >"$work/$1/journal.log"; }
