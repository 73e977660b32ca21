# shellcheck shell=bash
# Sourced by the benchmarks that watch live processes. What they add to `running`, and put in `work`, ends with them.
work=$(mktemp -d)
running=()
trap '[ "${#running[@]}" -eq 0 ] || kill "${running[@]}"; wait; rm -rf "$work"' EXIT

busy_ticks() { awk '{ print $14 + $15 }' "/proc/$1/stat"; }

# Usage: share_of_core TICKS SECONDS
share_of_core() {
  awk -v ticks="$1" -v seconds="$2" -v hz="$(getconf CLK_TCK)" \
    'BEGIN { printf "%.2f%% of a core", 100 * ticks / hz / seconds }'
}

# What is not a process's own is pages of files.
memory() {
  awk '{ mb[$1] = $2 * 1024 / 1e6 }
    END { printf "%.1f MB at most (%.1f of its own now)", mb["VmHWM:"], mb["RssAnon:"] }' "/proc/$1/status"
}
