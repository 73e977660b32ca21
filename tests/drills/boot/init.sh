#!/usr/bin/busybox sh
# shellcheck shell=sh
# The RAM disk's program. It mounts the root, gives a new system the drill's files, and hands over.
set -e
/usr/bin/busybox --install -s /usr/bin
mkdir -p /dev /root
mount -t devtmpfs dev /dev
modprobe -a crc32c_generic ext4 virtio_blk
mount -t ext4 /dev/vda /root

if [ -z "${first_program:-}" ] && [ ! -d /root/usr/lib/modules/"$(uname -r)" ]; then
  cp -a /additions/. /root
  cp -a /usr/lib/modules /root/usr/lib
  sync
fi

mount --move /dev /root/dev
exec switch_root /root "${first_program:-/sbin/init}"
