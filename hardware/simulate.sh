#!/usr/bin/env bash
# Simulates both front ends with ngspice, with nominal parts and on 200 boards whose parts are at the ends of their
# tolerances. It fails unless every figure of every board is within its limits.
set -euo pipefail
cd "$(dirname "$0")"

if ! command -v ngspice >/dev/null; then
  echo "ngspice is missing. Install it: sudo apt install ngspice" >&2
  exit 2
fi

status=0

# check NETLIST NAME=LEAST:MOST...
check() {
  local netlist=$1 results rule
  shift
  results=$(ngspice -b "$netlist" 2>&1) || true
  for rule in "$@"; do
    awk -v netlist="$netlist" -v name="${rule%=*}" -v limits="${rule#*=}" '
      $1 == name && $2 == "=" {
        value = $3 + 0
        if (boards++ == 0) nominal = least = most = value
        if (value < least) least = value
        if (value > most) most = value
      }
      END {
        split(limits, limit, ":")
        ok = boards > 0 && least >= limit[1] && most <= limit[2]
        printf "%s  %-9s %-16s %8.4g", ok ? "PASS" : "FAIL", netlist, name, nominal
        if (boards > 1) printf "  from %.4g to %.4g", least, most
        printf "  (limits %s to %s)\n", limit[1], limit[2]
        exit !ok
      }' <<<"$results" || status=1
  done
}

# Gains and corners may be 15% out, since the methods judge a patient against their own start. Mains must be cut
# twentyfold, the two filters must delay alike to 4 ms, and noise must stay under the converter's step of 1 mV.
filter=(low_pass_hz=8.5:11.5 at_50_hz_db=-40:-26 filter_delay_ms=21:25 noise_uv=1:1000)
check ring.cir rest_v=2.3:2.7 gain_mv_per_pc=4.25:5.75 high_pass_hz=0.136:0.184 "${filter[@]}"
check ppg.cir rest_v=1:3 led_ma=9:11 gain_v_per_ua=0.4:0.54 "${filter[@]}"
exit "$status"
