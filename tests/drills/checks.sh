# shellcheck shell=bash
# Sourced by the drills that are written in shell.

step() { echo "== $(date +%T) $*"; }
pass() { echo "   ok: $*"; }

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# check CLAIM COMMAND...: the command must succeed now.
check() {
  local output
  output=$("${@:2}" 2>&1) || fail "$1"$'\n'"$output"
  pass "$1"
}

# await CLAIM COMMAND...: the command must come to succeed. The limit is long, because the machine may be busy.
await() {
  local output deadline=$((SECONDS + ${PATIENCE_S:-900}))
  until output=$("${@:2}" 2>&1); do
    [ "$SECONDS" -lt "$deadline" ] || fail "$1"$'\n'"$output"
    sleep 3
  done
  pass "$1"
}

# api ROUTE [CURL'S OPTION]...: asks the gateway at $gateway_url, with $token, trusting the file $authority.
# shellcheck disable=SC2154
api() {
  curl -sS --fail-with-body --max-time 120 --cacert "$authority" -H "Authorization: Bearer $token" "${@:2}" \
    "$gateway_url/api/v1/$1"
}

# holds ROUTE FILTER: the gateway's answer must satisfy a jq filter. If it does not, the answer is printed.
holds() {
  local answer
  answer=$(api "$1") && jq -e "$2" <<<"$answer" >/dev/null && return
  echo "$answer"
  return 1
}

# send_command CHAIR'S ROUTE, JSON
send_command() { api "$1/commands" -H 'Content-Type: application/json' -d "$2"; }

debian_mirror() {
  # shellcheck disable=SC2016
  apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Identifier: Packages' | sed -n '1s|/$||p'
}
