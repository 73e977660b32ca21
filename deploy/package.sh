#!/usr/bin/env bash
# Builds what is released, with its checksums and the licences of what is in it.
#
# Usage: deploy/package.sh [--out DIR] [--version X.Y.Z] [--from DIR] [amd64] [arm64] [tool]
#   With no target, it builds all three. --from packages an executable that is already published, for one architecture.
# It needs the .NET SDK, clang, zlib1g-dev, dpkg-dev and jq;
# and to cross-compile, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross.
set -euo pipefail
umask 022
root=$(cd "$(dirname "$0")/.." && pwd)
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1

fail() {
  echo "package.sh: $*" >&2
  exit 2
}

out=$root/artifacts/packages
version=$(sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' "$root/Directory.Build.props")
from=
targets=()
while [ $# -gt 0 ]; do
  case $1 in
    --out) out=$(realpath -m "${2:?--out needs a folder}") && shift ;;
    --from) from=$(realpath -m "${2:?--from needs a folder}") && shift ;;
    --version) version=${2:?--version needs a number} && shift ;;
    amd64 | arm64 | tool) targets+=("$1") ;;
    *) fail "'$1' is not understood. The targets are amd64, arm64 and tool." ;;
  esac
  shift
done
[ "${#targets[@]}" -gt 0 ] || targets=(amd64 arm64 tool)
[[ $version =~ ^[0-9]+\.[0-9]+\.[0-9]+$ ]] || fail "--version $version: give three numbers, such as 1.2.3."
[ -z "$from" ] || [ "${#targets[@]}" -eq 1 ] || fail "--from holds one architecture. Name it: amd64 or arm64."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$out"
export SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git -C "$root" log -1 --format=%ct 2>/dev/null || date +%s)}
options=(-c Release -v quiet --disable-build-servers "-p:Version=$version")
# Every chair downloads each package, and none analyses files, so edgeidh-analyze is left out.
options+=(-p:NativeDebugSymbols=false -p:WithAnalyzeExecutable=false)

# Every NuGet package that the executable was built from, with the licence that it declares.
# A runtime.* one is a part of another.
list_dependencies() {
  local assets=$root/artifacts/obj/EdgeIdh.Cli/project.assets.json cache id number spec licence
  [ -f "$assets" ] || dotnet restore "$root/src/EdgeIdh.Cli" -v quiet >&2
  cache=$(jq -r '.project.restore.packagesPath' "$assets")
  printf 'package\tversion\tlicence\tcopyright\n'
  printf '.NET and ASP.NET Core\t%s\tMIT\t.NET Foundation and Contributors\n' \
    "$(jq -r '.project.frameworks | keys[0]' "$assets")"
  packages='.libraries | to_entries[] | select(.value.type == "package") | .key | select(startswith("runtime.") | not)'
  jq -r "$packages" "$assets" | while IFS=/ read -r id number; do
    spec=$cache/${id,,}/${number,,}/${id,,}.nuspec
    licence=$(sed -n 's|.*<license type="expression">\(.*\)</license>.*|\1|p' "$spec")
    [ -n "$licence" ] || licence=$(awk -F'\t' -v id="$id" '$1 == id { print $2 }' "$root/deploy/licences.tsv")
    [ -n "$licence" ] || fail "$id names no licence by its SPDX id. Read its terms, and add it to deploy/licences.tsv."
    printf '%s\t%s\t%s\t%s\n' "$id" "$number" "$licence" "$(sed -n 's|.*<copyright>\(.*\)</copyright>.*|\1|p' "$spec")"
  done
}

build_deb() {
  local architecture=$1 program=${from:-$work/program-$1} tree=$work/tree-$1
  local runtime=linux-x64 machine=X86-64 tools=x86_64-linux-gnu
  [ "$architecture" = amd64 ] || { runtime=linux-arm64 machine=AArch64 tools=aarch64-linux-gnu; }
  [ -n "$from" ] ||
    dotnet publish "$root/src/EdgeIdh.Cli" "${options[@]}" -r "$runtime" "-p:ObjCopyName=$tools-objcopy" -o "$program"
  [[ $(readelf -h "$program/edgeidh") == *$machine* ]] ||
    fail "$program/edgeidh is not an executable for $architecture."

  local lib=$tree/usr/lib/edgeidh doc=$tree/usr/share/doc/edgeidh glibc
  install -D -m 755 -t "$lib" "$program"/edgeidh{,-chair}
  install -m 644 -t "$lib" "$program"/*.so
  "$tools-strip" --strip-unneeded --remove-section=.comment "$lib"/*.so
  install -d "$tree/usr/bin"
  ln -s ../lib/edgeidh/edgeidh "$tree/usr/bin/edgeidh"
  install -D -m 644 -t "$tree/lib/systemd/system" "$root"/deploy/systemd/*.{service,timer}
  install -D -m 644 "$root/deploy/debian/lintian-overrides" "$tree/usr/share/lintian/overrides/edgeidh"
  install -D -m 644 "$root/LICENSE" "$doc/copyright"
  install -m 644 -t "$doc" "$root"/docs/{backups,field-guide,recordings,security}.md
  list_dependencies | tee "$out/dependencies.tsv" >"$doc/dependencies.tsv"
  printf 'edgeidh (%s) stable; urgency=medium\n\n  * Release %s. The git history lists the changes.\n\n -- %s  %s\n' \
    "$version" "$version" "$(sed -n 's/^Maintainer: //p' "$root/deploy/debian/control")" \
    "$(date -uR -d "@$SOURCE_DATE_EPOCH")" | gzip -9n >"$doc/changelog.gz"

  glibc=$(readelf -V "$lib"/* | grep -o 'GLIBC_[0-9.]*' | sort -uV | tail -n 1)
  install -D -m 755 -t "$tree/DEBIAN" "$root"/deploy/debian/{postinst,prerm,postrm}
  sed -e "s/@VERSION@/$version/" -e "s/@ARCHITECTURE@/$architecture/" -e "s/@GLIBC@/${glibc#GLIBC_}/" \
    -e "s/@SIZE@/$(du -sk "$tree" | cut -f1)/" "$root/deploy/debian/control" >"$tree/DEBIAN/control"
  (cd "$tree" && find lib usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)

  # gzip, because a chair unpacks an update with .NET's own classes.
  dpkg-deb --root-owner-group -Zgzip -z6 --build "$tree" "$out/edgeidh_${version}_$architecture.deb" >/dev/null
}

for target in "${targets[@]}"; do
  echo "== Package $target"
  if [ "$target" = tool ]; then
    dotnet pack "$root/src/EdgeIdh.Cli" "${options[@]}" -p:PublishAot=false --artifacts-path "$work/tool" -o "$out"
    list_dependencies >"$out/dependencies.tsv"
  else
    build_deb "$target"
  fi
done

cd "$out"
find . -maxdepth 1 \( -name '*.deb' -o -name '*.nupkg' -o -name dependencies.tsv \) -printf '%f\0' |
  sort -z | xargs -0 sha256sum | tee SHA256SUMS
