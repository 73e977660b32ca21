#!/usr/bin/env bash
# Checks Dockerfile.arm64 and deploy/compose.yaml as far as that can be done with no container engine. It lints both,
# runs the Dockerfile's steps in clean roots, and runs the three services as plain processes. It builds no image.
#
# Usage, as root: tests/drills/container.sh
#   ARM64_PACKAGE names a package whose programs the first stage takes in place of compiling.
# The services' logs, and the package that the first stage makes, are left in artifacts/container.
# shellcheck source-path=SCRIPTDIR
set -euo pipefail
cd "$(dirname "$0")/../.."

# Mounts made below end with this script.
[ -n "${OWN_MOUNTS:-}" ] || OWN_MOUNTS=1 exec unshare --mount tests/drills/container.sh

. tests/install.sh
. tests/drills/checks.sh
. tests/drills/container/image.sh
. tests/drills/container/services.sh
. tests/drills/container/dashboard.sh

install_debian curl dpkg-dev iproute2 jq mmdebstrap shellcheck
command -v npx >/dev/null || install_conda node nodejs
install_conda compose docker-compose postgresql=17
prepare_executable

kept=$PWD/artifacts/container
debian=$kept/debian
postgres=$PWD/artifacts/conda/compose
work=$(mktemp -d)
mkdir -p "$kept"

# The roots hold this machine's own folders, so they are unmounted whole and never deleted file by file.
mount -t tmpfs -o size=8g,mode=755 roots "$work"
trap 'jobs -p | xargs -r kill; wait; umount --lazy "$work"; rmdir "$work"' EXIT

# Nobody has this user's number in any root, and the password has all that a connection string gives a meaning to.
export SITE=$work/site DATA=$work/data OWNER=4321:4321 MACHINES=10.1.2.0/24,127.0.0.0/8
export DATABASE_PASSWORD="a long; \"odd\" password='1'"

lint() {
  step "Lint"
  check "the Dockerfile's instructions" npx --yes dockerfile-utils@0.16.3 lint Dockerfile.arm64
  check "the shell in its steps" shellcheck --shell sh <(instructions 1 RUN && instructions 2 RUN)
  docker-compose -f deploy/compose.yaml config --format json >"$work/compose.json"
  pass "compose.yaml"
}

make_site() {
  "$TESTED_EXECUTABLE" provision site "Ward 4" --host gateway.example.org --host 127.0.0.1 --site "$SITE" >/dev/null
  "$TESTED_EXECUTABLE" provision chair --unit ward-4 --chair 7 --site "$SITE" --card "$work/card" --any-folder \
    --package "$work"/packages/*.deb >/dev/null
  mkdir -m 700 "$DATA"
  chown -R "$OWNER" "$SITE" "$DATA"
}

start_services() {
  step "Start the services, as the top of compose.yaml says"
  touch "$work/network"
  unshare --net="$work/network" ip link set lo up
  on_network=(nsenter --net="$work/network")
  for service in gateway mosquitto postgres; do
    mount_volumes "$service"
  done

  start_postgres
  start mosquitto
  check "an account is made" run_in gateway "${entry_point[@]}" users add ana --role admin <<<"a long drill password"
  token=$(run_in gateway "${entry_point[@]}" users token drill --role admin)
  start gateway "${entry_point[@]}"
}

use_services() {
  step "Use them, through the published ports"
  local chair=units/ward-4/chairs/7 broker machines
  gateway_url=https://127.0.0.1:$(published_port gateway 8443)
  broker=mqtts://127.0.0.1:$(published_port mosquitto 8883)
  authority=$SITE/authority.crt
  curl() { "${on_network[@]}" curl "$@"; }
  await "the gateway has its broker and its store" curl -fsS --cacert "$authority" "$gateway_url/healthz"

  check "a chair runs a session through Mosquitto" "${on_network[@]}" "$TESTED_EXECUTABLE" chair \
    --unit ward-4 --chair 7 --identity "$work/card/edgeidh" --data "$work/chair" --broker "$broker" \
    --source sim:gradual-idh --speed 600
  await "the session is stored whole" holds "$chair/sessions" '.items[0].complete'
  check_dashboard

  machines=mllp://127.0.0.1:$(published_port gateway 2575)
  "${on_network[@]}" "$TESTED_EXECUTABLE" simulate-machine --send "$machines" >"$kept/machine.log" 2>&1 &
  await "a dialysis machine is heard" holds machines '.items[0]'
  check "a chair with no board is added" api units/ward-4/chairs/8/hosted -X PUT
  await "it runs in the gateway" holds units/ward-4/chairs/8 .online
  await "Mosquitto saves what it retains" grep -q edgeidh/v1/ward-4/7 "$SITE/mosquitto/mosquitto.db"
}

lint
run_build_stage
run_image_stage
make_service_roots
make_site
start_services
use_services
echo "Every check passed. No image was built."
