#!/usr/bin/env bash
# Builds every package, and uses each as its users would.
# It changes nothing of this system: the .deb goes into a root of its own.
# Usage, as root: tests/drills/packages.sh RECORD [FOLDER OF PACKAGES THAT ARE ALREADY BUILT]
#   RECORD is a real recording with an ABP channel, such as a record of the PhysioNet/CinC Challenge 2015.
set -euo pipefail
record=$(realpath "${1:?Name a recording}")
packages=$(realpath -m "${2:-$(dirname "$0")/../../artifacts/packages}")
cd "$(dirname "$0")/../.."
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1

# Mounts made below end with this script.
[ -n "${OWN_MOUNTS:-}" ] ||
  OWN_MOUNTS=1 exec unshare --mount "$PWD/tests/drills/packages.sh" "$record" ${2:+"$packages"}

# shellcheck source=tests/install.sh
. tests/install.sh
install_debian clang curl dpkg-dev gcc-aarch64-linux-gnu jq libc6-dev-arm64-cross \
  lintian mmdebstrap qemu-user-static zlib1g-dev
[ $# -gt 1 ] || deploy/package.sh

work=$(mktemp -d)
chmod 755 "$work"
clean=$work/amd64
started=()
stop_all() {
  [ "${#started[@]}" -eq 0 ] || { kill "${started[@]}" 2>/dev/null || true; wait "${started[@]}" || true; }
  started=()
}
trap 'stop_all; umount -q "$clean/proc" || true; rm -rf --one-file-system "$work"' EXIT

step() { echo "== $*"; }
fail() { echo "FAILED: $*" >&2 && exit 1; }
inside() { chroot "$clean" env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin "$@"; }
await() {
  for _ in $(seq 240); do "$@" >/dev/null 2>&1 && return; sleep 0.5; done
  fail "gave up waiting for: $*"
}
demo() {
  (cd "$work" && "$@" demo --chairs 2 --for 4 --listen http://127.0.0.1:0 | grep "2 simulated patients" >/dev/null) ||
    fail "demo, by $*"
}

amd64=$(echo "$packages"/edgeidh_*_amd64.deb) arm64=$(echo "$packages"/edgeidh_*_arm64.deb)
(cd "$packages" && sha256sum --check --quiet SHA256SUMS)
lintian --allow-root --fail-on error "$amd64" "$arm64"

step "Install the amd64 package from a card, in a clean root"
mmdebstrap --quiet --variant=essential --include=adduser,libssl3 bookworm "$clean"
mount -t proc proc "$clean/proc"
dpkg-deb --extract "$amd64" "$work/x64"
x64=$work/x64/usr/bin/edgeidh
card=$clean/boot/firmware
cp -r tests/fixtures/imager-card "$card"
echo '{"source": "sim:stable", "speed": 600, "simulation": {"minutes": 20}}' >"$work/chair.json"
"$x64" provision site Drill --host 127.0.0.1 --https-port 28443 --mqtt-port 28883 --site "$work/site" >/dev/null
"$x64" provision chair --unit drill --chair card --card "$card" --any-folder --package "$amd64" \
  --settings "$work/chair.json" --site "$work/site"
inside sh /boot/firmware/edgeidh/install.sh || fail "$(cat "$card/edgeidh/install.log")"
! grep -rq 'PRIVATE KEY' "$card" || fail "the key is still on the card"
[ "$(inside stat -c '%U %a' /var/lib/edgeidh/identity/identity.key)" = "edgeidh 600" ] || fail "the key's owner or mode"
[ -L "$clean/etc/systemd/system/multi-user.target.wants/edgeidh-chair.service" ] ||
  fail "the chair's unit is not enabled"
demo inside edgeidh

step "Run that chair, as its unit would, against a gateway"
settings=(--config "$work/site/gateway/gateway.json" --data "$work/gateway")
token=$("$x64" users token drill --role viewer "${settings[@]}")
"$x64" gateway "${settings[@]}" >"$work/gateway.log" 2>&1 &
started+=("$!")
api() {
  curl -fsS --cacert "$work/site/authority.crt" -H "Authorization: Bearer $token" "https://127.0.0.1:28443/api/v1/$1"
}
is_stored() { api "sessions?chair=$1" | jq -e '.items[0].complete'; }
await api time
as_service=(setpriv --reuid edgeidh --regid edgeidh --init-groups --no-new-privs)
inside "${as_service[@]}" edgeidh chair --config /etc/edgeidh/chair.json >/dev/null
await is_stored card

step "Run the arm64 package under QEMU"
mmdebstrap --quiet --variant=extract --arch=arm64 --include=libc6,libssl3 bookworm "$work/arm64"
dpkg-deb --extract "$arm64" "$work/arm64/package"
emulated() { qemu-aarch64-static -L "$work/arm64" "$work/arm64/package/usr/lib/edgeidh/$1" "${@:2}"; }
"$x64" analyze "$record" --map ring=ABP --out "$work/by-x64" >/dev/null 2>&1
emulated edgeidh analyze "$record" --map ring=ABP --out "$work/by-arm64" >/dev/null 2>&1
python3 tests/drills/compare.py "$work/by-x64" "$work/by-arm64"
"$x64" provision chair --unit drill --chair arm --card "$work/arm-card" --any-folder \
  --package "$arm64" --site "$work/site" >/dev/null
# A board hands over to this one by itself, and an emulator does not.
emulated edgeidh-chair chair --config "$work/arm-card/edgeidh/chair.json" --data "$work/arm-data" \
  --identity "$work/arm-card/edgeidh" --source "$record" --speed 60 >/dev/null 2>&1
await is_stored arm
echo "The arm64 chair delivered $(api 'sessions?chair=arm' | jq '.items[0].stored_seq') messages over mutual TLS."
stop_all

step "See that an emulated chair stays in its emulator"
# With a guest of this machine's own kind, handing over would succeed, and leave QEMU behind.
qemu-x86_64-static -cpu max "$x64" chair --source sim:stable --data "$work/emulated-data" \
  --broker mqtt://127.0.0.1:28883 >"$work/emulated.log" 2>&1 &
started+=("$!")
await grep -q 'started on stable' "$work/emulated.log"
[[ $(readlink "/proc/$!/exe") == *qemu* ]] || fail "the emulated chair handed over"
stop_all

step "Follow the field guide's steps for a gateway, in the clean root"
inside edgeidh provision site Drill --host 127.0.0.1 --https-port 28443 --mqtt-port 28883 >/dev/null
echo "a long drill password" | inside edgeidh users add ana --role admin
! inside "${as_service[@]}" cat /etc/edgeidh/site/authority.key 2>/dev/null ||
  fail "the service can read the authority's key"
chroot "$clean" "${as_service[@]}" edgeidh gateway --config /etc/edgeidh/site/gateway/gateway.json \
  >"$work/gateway.log" 2>&1 &
started+=("$!")
https=(curl -fsS --cacert "$clean/etc/edgeidh/site/authority.crt" --cookie "$work/cookies" --cookie-jar "$work/cookies")
await "${https[@]}" https://127.0.0.1:28443/healthz
"${https[@]}" -H 'Origin: https://127.0.0.1:28443' \
  -d 'user=ana&password=a+long+drill+password' https://127.0.0.1:28443/sign-in
"${https[@]}" https://127.0.0.1:28443/api/v1/me | jq -e '.user == "ana"' >/dev/null || fail "signing in"
stop_all

step "Upgrade, remove and purge"
kept() { (cd "$clean" && find etc/edgeidh var/lib/edgeidh -type f -print0 | sort -z | xargs -0 sha256sum); }
before=$(kept)
[[ $before == *.idh* && $before == *authority.key* ]] || fail "there is nothing to keep"
deploy/package.sh --from "$work/x64/usr/lib/edgeidh" --version 99.0.0 --out "$clean/tmp" amd64 >/dev/null
inside dpkg -i /tmp/edgeidh_99.0.0_amd64.deb >/dev/null
# shellcheck disable=SC2016
[ "$(inside dpkg-query -W -f '${Version}' edgeidh)" = 99.0.0 ] || fail "the upgrade"
[ "$(kept)" = "$before" ] || fail "the upgrade changed data or settings"
inside dpkg --remove edgeidh >/dev/null
[ ! -e "$clean/usr/lib/edgeidh" ] || fail "the removal left files"
inside dpkg --purge edgeidh >/dev/null
[ "$(kept)" = "$before" ] || fail "the removal changed data or settings"

step "Install the tool, and run from a clone"
printf '<configuration><packageSources><clear/><add key="built" value="%s"/></packageSources></configuration>' \
  "$packages" >"$work/tool.config"
(cd "$work" && dotnet tool install EdgeIdh --tool-path tool --configfile tool.config >/dev/null)
demo "$work/tool/edgeidh"
git clone --quiet "file://$PWD" "$work/clone"
demo dotnet run -c Release --disable-build-servers --project clone/src/EdgeIdh.Cli --
echo "Every package passes."
