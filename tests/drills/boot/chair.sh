# shellcheck shell=bash disable=SC2154,SC2016
# What the stages do to the chair, and ask about it.

chair=units/ward-4/chairs/7
declare -A pin=([red]=17 [green]=25 [cyan]=22 [yellow]=27 [buzzer]=23 [button]=24)
main_process='$(systemctl show --value -p MainPID edgeidh-chair)'

press_button() { on chair "echo pull-down >/run/header/sim_gpio${pin[button]}/pull"; }
release_button() { on chair "echo pull-up >/run/header/sim_gpio${pin[button]}/pull"; }
tap_button() { on chair "cd /run/header/sim_gpio${pin[button]}; echo pull-down >pull; sleep 0.3; echo pull-up >pull"; }

# reaches PIN LEVEL: the kernel must show that level within about ten seconds. Lamps flash and the buzzer pulses.
reaches() {
  local look="read level </run/header/sim_gpio${pin[$1]}/value; [ \$level != $2 ] || exit 0"
  on chair "for try in \$(seq 100); do $look; sleep 0.1; done; exit 1"
}

has_logged() { on chair "journalctl -q -b -u edgeidh-chair | grep -E '$1'"; }
runs_program() { on chair "readlink /proc/$main_process/exe | grep -x '$1'"; }
has_recordings() { on chair "[ \$(ls /var/lib/edgeidh/chair/sessions | wc -l) = $1 ]"; }

is_live() { holds "$chair" ".online and .current and ($1)"; }
has_alarm() { is_live ".alarms | any(.alarm == \"$1\" and (${2:-true}))"; }
update_is() { is_live ".health | .update_state == \"$1\" and .update_version == \"$2\""; }
open_session() { api "$chair" | jq -er .health.session; }
instance() { api "$chair" | jq -er .health.instance; }
acknowledges_by_button() { tap_button && sleep 3 && has_alarm low_pressure '.state == "acknowledged"'; }

# is_confined GUEST UNIT
is_confined() {
  local status="/proc/\$(systemctl show --value -p MainPID $2)/status"
  local limits='^(Seccomp:.2|NoNewPrivs:.1|CapBnd:.0{16}|Uid:.[1-9].*)$'
  on "$1" "[ \$(grep -cE '$limits' $status) = 4 ]"
}

# await_resumed SESSION, THE INSTANCE BEFORE
await_resumed() {
  await "a new process has the same session" is_live ".health | .session == \"$1\" and .instance != \"$2\""
  await "the low pressure still alarms" has_alarm low_pressure
  await "the red lamp is lit again" reaches red 1
}

# Microseconds from the kernel's start, or 0 for a unit that has not started.
started_us() { on chair "systemctl show --value -p ExecMainStartTimestampMonotonic $1"; }

report_start() { echo "   systemd started the chair $(($(started_us edgeidh-chair) / 1000000)) s after the kernel."; }

# This stage of cloud-init starts once the wait for a network is over.
started_before_network() {
  local network_us
  network_us=$(started_us cloud-init-network)
  [ "$network_us" -eq 0 ] || [ "$(started_us edgeidh-chair)" -lt "$network_us" ]
}
