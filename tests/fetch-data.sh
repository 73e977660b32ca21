#!/usr/bin/env bash
# Downloads the public recordings that the tests on real signals read, about 110 MB, and checks each file's SHA-256.
# It then runs public-data/prepare.py, which needs:
#   pip install wfdb 'pandas<3' scipy pyedflib bioread
# A file that is already there is checked and never replaced, so it is safe to run again after a failure.
# Usage: tests/fetch-data.sh [SET...], for example: tests/fetch-data.sh mitdb bidmc
#   PUBLIC_DATA names the folder, for the tests too. It is ../shared/data, beside the repository, unless set.
#   DATA_MIRROR stands in for "https:/" in every address, for example: DATA_MIRROR=http://127.0.0.1:8000
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
data=${PUBLIC_DATA:-$here/../../shared/data}
list=$here/public-data/files.txt

mapfile -t known < <(awk '$1 == "@" { sub("/.*", "", $2); if (!seen[$2]++) print $2 }' "$list")
wanted=("$@")
[ $# -gt 0 ] || wanted=("${known[@]}")

is_among() { printf '%s\n' "${@:2}" | grep -qxF -- "$1"; }

for set in "${wanted[@]}"; do
  is_among "$set" "${known[@]}" || { echo "There is no set $set. The sets are: ${known[*]}" >&2 && exit 2; }
done

# Arguments: the checksum that is expected, the file's name, and its path.
matches() {
  local found
  case $2 in
    *.hea) found=$(tr -d '\r' <"$3" | sha256sum) ;;
    *) found=$(sha256sum <"$3") ;;
  esac
  [ "$1" = - ] || [ "$1" = "${found%% *}" ]
}

# Arguments: the checksum that is expected, the address, and the path. Only a whole and right file gets that path.
fetch() {
  local sum=$1 address=$2 path=$3
  if [ -e "$path" ]; then
    matches "$sum" "$address" "$path" && return
    echo "$path is not the published file. Move it away, and run this again." >&2
    return 1
  fi

  if ! curl --fail --silent --show-error --location --retry 2 --create-dirs --output "$path.part" "$address"; then
    echo "$address could not be fetched." >&2
  elif ! matches "$sum" "$address" "$path.part"; then
    echo "$address is not the file that the tests were written for: its checksum differs." >&2
  else
    mv "$path.part" "$path"
    return
  fi
  rm -f "$path.part"
  return 1
}

# It stops at the first failure, so that a publisher who is away is not asked for every file.
fetch_set() {
  local first second third folder='' base=''
  while read -r first second third; do
    if [ "$first" = @ ]; then
      folder=$second
      base=${DATA_MIRROR:-https:/}${third#https:/}
    elif [ "${folder%%/*}" = "$1" ]; then
      fetch "$first" "$base/$second" "$data/$folder/$second" || return
    fi
  done < <(grep -Ev '^(#|$)' "$list")
}

failed=()
for set in "${wanted[@]}"; do
  echo "== $set"
  { fetch_set "$set" && python3 "$here/public-data/prepare.py" "$data" "$set"; } || failed+=("$set")
done

if [ "${#failed[@]}" -gt 0 ]; then
  echo "These sets are not complete, so their tests skip or fail: ${failed[*]}" >&2
  exit 1
fi
echo "The recordings are in $(cd "$data" && pwd)."
