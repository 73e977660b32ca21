#!/usr/bin/env bash
# Runs every command of docs/study.md as it is written, on simulated chairs, and checks that it ends in an answer.
# Usage: tests/drills/study.sh [FIRST_PORT]
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
install_debian python3-pandas python3-paho-mqtt
prepare_executable

http_port=${1:-18080}
mqtt_port=$((http_port + 1))
repository=$PWD
work=$(mktemp -d)
trap 'jobs -p | xargs -r kill; wait; rm -rf "$work"' EXIT
cd "$work"
ln -s "$repository/examples" examples

# The guide uses the default ports, which something else may have here.
mkdir bin
cat > bin/edgeidh <<END
#!/bin/sh
case \$1 in
  gateway) export EDGEIDH_LISTEN=http://127.0.0.1:$http_port EDGEIDH_MQTT_LISTEN=mqtt://127.0.0.1:$mqtt_port ;;
  chair) export EDGEIDH_BROKER=mqtt://127.0.0.1:$mqtt_port ;;
esac
exec "$TESTED_EXECUTABLE" "\$@"
END
chmod +x bin/edgeidh
ln -s /usr/bin/python3 bin/python3
export PATH=$work/bin:$PATH XDG_CACHE_HOME=$work/cache

# A reader would see the gateway start before going on.
wait_for_gateway() {
  timeout 60 bash -c "until : < /dev/tcp/127.0.0.1/$http_port; do sleep 0.2; done" 2>/dev/null
}

awk '/^```sh$/ { file = sprintf("step-%02d", ++steps); next } /^```/ { file = "" } file { print > file }' \
  "$repository/docs/study.md"
for step in step-*; do
  sed 's/^/$ /' "$step"
  # shellcheck source=/dev/null
  . "./$step"
  wait_for_gateway
done

python3 - <<'END'
import json

answer = json.load(open("answer/summary.json"))
ring = answer["without"]["ring"]
print("Sessions:", answer["sessions"], "Verdict:", ring["verdict"], "Loss:", ring["auroc_loss"])
assert answer["sessions"] >= 24 and ring["verdict"] in ("helps", "not_shown")
assert "my_model" in json.load(open("report/summary.json"))["outside"]
END
