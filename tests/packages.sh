#!/usr/bin/env bash
# Packages the executable that tests/run.sh --all has published, and has Debian's own tools check the package, its units and a card.
# Usage: tests/packages.sh [FOLDER OF THE EXECUTABLE]
set -euo pipefail
cd "$(dirname "$0")/.."

# shellcheck source=tests/install.sh
. tests/install.sh
install_debian cloud-init dpkg-dev jq lintian mosquitto systemd

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
architecture=$(dpkg --print-architecture)
deploy/package.sh --from "${1:-artifacts/aot}" --out "$work" "$architecture" >/dev/null
package=$(echo "$work"/*.deb)
(cd "$work" && sha256sum --check --quiet SHA256SUMS)

lintian --allow-root --fail-on error "$package"

# The units are checked beside the system's own targets, and any remark at all is a failure.
dpkg-deb --extract "$package" "$work/root"
ls "$work"/root/usr/lib/edgeidh/{edgeidh-chair,libe_sqlite3.so,libSystem.IO.Ports.Native.so} >/dev/null
cp -rn /lib/systemd/system "$work/root/lib/systemd/"
install -D /usr/sbin/mosquitto "$work/root/usr/sbin/mosquitto"
units=(edgeidh-{chair,gateway,mosquitto}.service edgeidh-authority-backup.{service,timer})
remarks=$(systemd-analyze verify --root "$work/root" --man=no --recursive-errors=no "${units[@]}" 2>&1) ||
  remarks="failed: $remarks"
[ -z "$remarks" ] || { echo "systemd-analyze: $remarks" >&2 && exit 1; }

edgeidh=$work/root/usr/bin/edgeidh
cp -r tests/fixtures/imager-card "$work/card"
"$edgeidh" provision site Trial --host 127.0.0.1 --site "$work/site" >/dev/null
"$edgeidh" provision chair --unit u --chair c --card "$work/card" --any-folder --package "$package" --site "$work/site" >/dev/null
cloud-init schema --config-file "$work/card/user-data"

(cd "$work" && "$edgeidh" demo --chairs 1 --for 1 --listen http://127.0.0.1:0 >/dev/null)
echo "The $architecture package, its units and a card pass."
