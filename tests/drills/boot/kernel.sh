# shellcheck shell=bash disable=SC2154
# Debian's own kernel, the few modules that the guests load, and the RAM disk that starts them.

wanted_modules=(
  'crypto/crc32c_generic*' 'lib/crc16*' 'fs/mbcache*' 'fs/jbd2/*' 'fs/ext4/*' 'fs/fat/*' 'fs/nls/*' 'fs/configfs/*'
  'fs/autofs/*' 'fs/9p/*' 'fs/netfs/*' 'net/9p/9pnet.*' 'net/9p/9pnet_virtio*' 'net/core/failover*'
  'drivers/block/virtio_blk*' 'drivers/net/virtio_net*' 'drivers/net/net_failover*'
  'drivers/iio/industrialio*' 'drivers/iio/buffer/*' 'drivers/iio/trigger/iio-trig-hrtimer*'
)

kernel_release() { package_field linux-image-arm64 Depends | sed 's/^linux-image-//; s/ .*//'; }

unpack_kernel() {
  [ ! -f "$cache/vmlinuz" ] || return 0
  local release tree=$cache/kernel
  release=$(kernel_release)
  step "Unpack Linux $release"
  mkdir -p "$tree"
  package_files "linux-image-$release" |
    tar -x -C "$tree" --wildcards ./boot '*/modules.builtin*' '*/modules.order' "${wanted_modules[@]/#/*/kernel/}"
  package_files busybox-static | tar -x -C "$tree" ./usr/bin/busybox
  ln -sfn usr/lib "$tree/lib"
  find "$tree" -name '*.ko.xz' -exec unxz --force {} +
  mv "$tree/boot/vmlinuz-$release" "$cache/vmlinuz"
}

# Arguments are folders whose files the guest is to find in its root.
make_ram_disk() {
  local tree=$work/ram-disk folder
  rm -rf "$tree"
  cp -a "$cache/kernel" "$tree"
  mkdir "$tree/additions"
  for folder in "$@"; do
    cp -r "$folder/." "$tree/additions"
  done
  install -m 755 "$here/init.sh" "$tree/init"
  depmod --basedir "$tree" "$(kernel_release)"
  (cd "$tree" && find . | cpio --quiet -o -H newc) >"$work/initrd"
}
