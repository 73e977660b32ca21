# shellcheck shell=bash disable=SC2154,SC2034
# The stages, in order. Each needs the guests as the one before left them.

stages=(gateway backup card first_boot checkup session power_cut hang update bad_update alone)

stage_gateway() {
  step "Install a gateway, as the field guide says"
  rm -f "$work/card.img"
  mkfs.vfat -C -n bootfs "$work/card.img" 131072 >/dev/null 2>&1
  mcopy -i "$work/card.img" tests/fixtures/imager-card/* ::
  new_guest gateway
  start_gateway
  await "Debian has started" on gateway "systemctl is-system-running --wait; systemctl is-active multi-user.target"
  check "the package installs" on gateway "apt-get install -y /mnt/release.deb"
  check "a site is made" on gateway "edgeidh provision site 'Ward 4' --host $gateway_address --host 127.0.0.1"
  check "an account is made" on gateway "echo a long drill password | edgeidh users add ana --role admin"
  on gateway "edgeidh users token drill --role nurse 2>/dev/null" >"$work/token"
  on gateway "cat /etc/edgeidh/site/authority.crt" >"$authority"
  token=$(cat "$work/token")
  check "the service starts" on gateway "systemctl restart edgeidh-gateway"
  await "it answers over TLS" api chairs
  check "it runs unprivileged, under a system call filter" is_confined gateway edgeidh-gateway
  check "it says that nothing has checked its clock" holds time '.clock == "unchecked"'
  on gateway "python3 /usr/local/sbin/drill-time-server.py"
  await "it sees the kernel's word that the clock is now set" holds time '.clock == "checked"'
  check "doctor agrees" on gateway "edgeidh doctor | grep -E '^PASS +clock'"
}

stage_backup() {
  step "See that the gateway backs itself up"
  local backups=/var/lib/edgeidh/gateway/backups
  await "it has made and checked a backup" on gateway "journalctl -q -u edgeidh-gateway | grep 'Made and checked'"
  check "the timer for the site's key is set" on gateway "systemctl is-active edgeidh-authority-backup.timer"
  check "the timer's service runs" on gateway "systemctl start edgeidh-authority-backup.service"
  check "only root can read its copy" on gateway "stat -c '%U %a' $backups/authority.json | grep -x 'root 600'"
}

stage_card() {
  step "Provision a card in the gateway"
  local options="--unit ward-4 --chair 7 --card /media --package /mnt/release.deb --settings /mnt/chair.json"
  cp "$here/chair.json" "$work/share"
  check "the card is written" on gateway "mount /dev/vdb /media && edgeidh provision chair $options && umount /media"
}

stage_first_boot() {
  step "Switch the chair on for the first time"
  new_guest chair
  start_chair on
  await "cloud-init has finished" on chair "test -f /run/cloud-init/result.json"
  check "it ran the installer" on chair "tail /boot/firmware/edgeidh/install.log | grep -x Installed."
  check "it still made Imager's user" on chair "id tech"
  check "the key has left the card" on chair "! grep -r 'PRIVATE KEY' /boot/firmware"
  await "the chair is online at the gateway" is_live true
  check "it runs unprivileged, under a system call filter" is_confined chair edgeidh-chair
  check "it has handed over to the smaller program" runs_program /usr/lib/edgeidh/edgeidh-chair
  check "it uses libgpiod 2" on chair "grep libgpiod.so.3 /proc/$main_process/maps"
}

stage_checkup() {
  step "Check the chair, as the field guide says"
  local before
  before=$(instance)
  check "the service stops cleanly" on chair "systemctl stop edgeidh-chair && ! systemctl is-failed edgeidh-chair"
  on chair "edgeidh doctor" | tee "$work/doctor.log" || true
  for part in converter panel disk broker; do
    check "doctor passes the $part" grep -E "^PASS +$part" "$work/doctor.log"
  done
  await "the transducer is zeroed" on chair "edgeidh calibrate zero"
  check "the service starts after root has used its files" on chair "systemctl start edgeidh-chair"
  await "the chair is online again" is_live ".health.instance != \"$before\""
}

stage_session() {
  step "Monitor a session"
  press_button
  await "holding the button starts a session" is_live '.health.session and .info.source_kind == "hardware"'
  release_button
  await "the green lamp is lit" reaches green 1
  await "the ADC's one value is read, and seen to be frozen" has_alarm sensor_fault '.reason | contains("channel 0")'
  await "a low reading is taken" send_command "$chair" '{"id": "low", "type": "cuff", "systolic_mmhg": 76}'
  await "the gateway shows the alarm" has_alarm low_pressure '.state == "raised"'
  await "the red lamp is lit" reaches red 1
  await "the red lamp flashes" reaches red 0
  await "the buzzer sounds" reaches buzzer 1
  await "a press acknowledges the alarm" acknowledges_by_button
}

stage_power_cut() {
  step "Cut the power in that session"
  local session before
  session=$(open_session)
  before=$(instance)
  power_cut chair
  await "the gateway alarms that the chair is offline" holds "$chair" '.alarms | any(.alarm == "chair_offline")'
  start_chair on
  await_resumed "$session" "$before"
  report_start
}

stage_hang() {
  step "Hang the chair in that session"
  local session before timeouts="journalctl -q -b -u edgeidh-chair | grep -c 'Watchdog timeout'"
  session=$(open_session)
  before=$(instance)
  check "the watchdog has left a working chair alone" on chair "[ \$($timeouts) = 0 ]"
  on chair "kill -STOP $main_process"
  await_resumed "$session" "$before"
  check "it was the watchdog that ended the hang" on chair "[ \$($timeouts) = 1 ]"
}

stage_update() {
  step "Offer an update in that session"
  local session
  session=$(open_session)
  check "the offer is signed" on gateway "edgeidh update offer /mnt/good.deb"
  await "the chair has unpacked it, and waits" update_is waiting "$good_release"
  check "the session is still on the installed release" runs_program /usr/lib/edgeidh/edgeidh-chair
  await "a nurse ends the session" send_command "$chair" '{"id": "end", "type": "stop"}'
  await "the new release proves healthy" update_is updated "$good_release"
  check "it is the one that runs" runs_program "/var/lib/edgeidh/chair/updates/$good_release/edgeidh-chair"
  await "the session is stored with nothing missing" holds "$chair/sessions/$session" .complete
  check "it was resumed twice" holds "$chair/sessions/$session/events" '[.items[] | select(.state == "resumed")][1]'
}

stage_bad_update() {
  step "Offer a release that hangs, and then crashes"
  check "the offer is signed" on gateway "edgeidh update offer /mnt/bad.deb"
  await "the chair rolls it back" update_is rolled_back "$bad_release"
  check "systemd ended its hang" has_logged "Failed with result .timeout"
  check "systemd saw it crash" has_logged "status=6/ABRT"
  check "the proven release runs" runs_program "/var/lib/edgeidh/chair/updates/$good_release/edgeidh-chair"
}

stage_alone() {
  step "Switch the chair on with no clock and no network"
  local session began start_s='(.started[:19] + "Z" | fromdate)'
  began=$(date +%s)
  power_cut chair
  start_chair off -rtc base=1970-01-02
  await "the chair starts" on chair "systemctl is-active edgeidh-chair"
  report_start
  check "its clock is over a day behind" on chair "[ \$(date +%s) -lt $((began - 86400)) ]"
  check "it has not waited for a network" started_before_network
  press_button
  await "holding the button starts a session" has_recordings 2
  release_button
  await "a medium alarm lights the yellow lamp" reaches yellow 1
  await "the buzzer sounds" reaches buzzer 1

  step "Plug its cable in"
  monitor chair "set_link cable on"
  await "the gateway has the session" is_live .health.session
  session=$(open_session)
  await "the chair says that its clock is wrong" is_live '.health.clock_error_s < -86400'
  await "a nurse ends the session" send_command "$chair" '{"id": "end-alone", "type": "stop"}'
  await "the session is stored with nothing missing" holds "$chair/sessions/$session" .complete
  check "it is dated by the gateway's clock" holds "$chair/sessions/$session" "$start_s > $began - 60"
}
