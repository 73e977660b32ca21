#!/bin/sh
# Turns this board into the chair that the card was made for. It needs no network.
# cloud-init runs it at every boot until it has removed itself, so each step is safe to repeat after a power cut.
set -eu
card=$(dirname "$0")
identity=/var/lib/edgeidh/identity

# Anyone who can mount the card can read the log, so nothing here prints a secret.
exec >>"$card/install.log" 2>&1
echo "== $(date -u): installing $(cat "$card/chair.txt")"

if [ -f "$card/edgeidh.deb" ]; then
  dpkg --configure -a || true
  dpkg -i "$card/edgeidh.deb"
  install -d -o edgeidh -g edgeidh -m 700 "$identity"
  install -o edgeidh -g edgeidh -m 600 "$card/identity.key" "$card/identity.crt" "$card/authority.crt" "$identity"
  install -o root -g edgeidh -m 640 "$card/chair.json" /etc/edgeidh/chair.json
  if grep -q '^dtparam=i2c_arm=on' "$card/../config.txt"; then
    mkdir -p /etc/modules-load.d
    echo i2c-dev >/etc/modules-load.d/edgeidh.conf
    modprobe i2c-dev || true
  fi
  # Raspberry Pi OS can start with the radio blocked. systemd keeps the new state across boots.
  if grep -qi 'bluetooth"' "$card/chair.json"; then
    rfkill unblock bluetooth || true
  fi
  sync
  rm "$card/edgeidh.deb"
  sync
fi

# The FAT partition has no owners, so the key must not stay on it.
[ ! -f "$card/identity.key" ] || shred --remove --zero "$card/identity.key"
rm -f "$card/identity.crt" "$card/authority.crt" "$card/chair.json"
[ ! -d /run/systemd/system ] || systemctl restart --no-block edgeidh-chair.service
rm "$0"
sync
echo "Installed."
