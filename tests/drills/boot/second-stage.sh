#!/bin/sh
# The first program of the guest that finishes debootstrap's work.
set -e
export PATH=/usr/sbin:/usr/bin
mount -t proc proc /proc

# Every file costs time under emulation, and the guests read none of these.
printf 'path-exclude=/usr/share/%s/*\n' doc i18n/locales info locale man >/etc/dpkg/dpkg.cfg.d/drill
echo force-unsafe-io >>/etc/dpkg/dpkg.cfg.d/drill

# debootstrap's own "yes" is a shell loop, which takes half a minute to fill each pipe.
echo 'smallyes() { :; }' >>/debootstrap/functions
/debootstrap/debootstrap --second-stage
rm /etc/dpkg/dpkg.cfg.d/drill /second-stage /var/cache/apt/archives/*.deb /var/lib/apt/lists/*_*

# A guest has no mirror and no name server to call.
: >/etc/apt/sources.list
: >/etc/resolv.conf
: >/etc/machine-id
echo debian >/etc/hostname
systemctl enable systemd-networkd
systemctl mask apt-daily.timer apt-daily-upgrade.timer dpkg-db-backup.timer fstrim.timer
systemctl mask getty.target ldconfig.service systemd-journal-catalog-update.service

sync
echo "The system is ready."

# debootstrap has unmounted this on its way out.
mount -t proc proc /proc
echo o >/proc/sysrq-trigger
sleep 600
