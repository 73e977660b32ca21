# shellcheck shell=bash disable=SC2154
# Runs the steps of Dockerfile.arm64 in clean roots. A minimal Debian 13 stands in for each of its base images.

# new_root NAME: a root that can reach the package mirror as this machine does.
new_root() {
  local root=$work/$1
  [ -d "$debian" ] || mmdebstrap --quiet --variant=minbase trixie "$debian" "$(debian_mirror)"
  cp -a "$debian" "$root"
  cp /etc/hosts /etc/resolv.conf "$root/etc"
  apt-config dump Acquire | grep -E 'Proxy|Check-' >"$root/etc/apt/apt.conf.d/host" || true
  printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$root/usr/sbin/policy-rc.d"
  mount -t proc proc "$root/proc"
}

# share FOLDER, WHERE, [ro]
share() { mount --mkdir --bind -o "${3:-rw}" "$1" "$2"; }

inside() { chroot "$work/$1" env -i HOME=/root PATH=/usr/local/bin:/usr/sbin:/usr/bin "${@:2}"; }

# instructions STAGE'S NUMBER, KEYWORD: what follows that keyword, one instruction to a line.
instructions() {
  sed -e ':more' -e '/\\$/ { N; s/\\\n//; b more }' Dockerfile.arm64 |
    awk -v stage="$1" -v keyword="$2" '$1 == "FROM" { n++ } n == stage && $1 == keyword' |
    sed -E 's/^[A-Z]+ +(--mount=[^ ]+ +)?//'
}

# run_steps STAGE'S NUMBER, ROOT, [A SED SCRIPT THAT CHANGES THEM]
run_steps() {
  local steps line
  mapfile -t steps < <(instructions "$1" RUN | sed -e "${3:-}")
  [ "${#steps[@]}" -gt 0 ] || fail "stage $1 has no steps"
  for line in "${steps[@]}"; do
    check "RUN $(tr -s ' ' <<<"${line:0:100}")" inside "$2" sh -c "$line" </dev/null
  done
}

# The SDK, its settings and its cache of packages are this machine's.
run_build_stage() {
  local root=$work/build sdk reuse=
  step "Run the first stage, which cross-compiles"
  new_root build
  sdk=$(dirname "$(realpath "$(command -v dotnet)")")
  share "$sdk" "$root/usr/share/dotnet" ro
  share "$HOME/.nuget" "$root/root/.nuget"
  ln -s /usr/share/dotnet/dotnet "$root/usr/local/bin"
  check "the root has what the SDK's image brings" inside build apt-get update
  inside build apt-get install -y -qq --no-install-recommends ca-certificates git libicu76 >/dev/null 2>&1
  cp /etc/ssl/certs/ca-certificates.crt "$root/etc/ssl/certs"

  mkdir "$root/source"
  tar -c --anchored --exclude-from <(sed 's|^|./|' .dockerignore) . | tar -x -C "$root/source"
  if [ -n "${ARM64_PACKAGE:-}" ]; then
    dpkg-deb --extract "$ARM64_PACKAGE" "$root/compiled"
    reuse='s|package.sh |&--from /compiled/usr/lib/edgeidh |'
  fi

  run_steps 1 build "$reuse"
  check "it has made an arm64 package" cp "$root"/packages/edgeidh_*_arm64.deb "$kept"
}

# An arm64 root would need an emulator in the kernel, so this stage gets the package for this machine.
run_image_stage() {
  local architecture
  architecture=$(dpkg --print-architecture)
  step "Run the second stage, with the $architecture package"
  new_root gateway
  deploy/package.sh --from "$(dirname "$TESTED_EXECUTABLE")" --out "$work/packages" "$architecture" >/dev/null
  share "$work/packages" "$work/gateway/packages" ro
  run_steps 2 gateway "s/_arm64/_$architecture/"
  umount "$work/gateway/packages"

  mapfile -t entry_point < <(instructions 2 ENTRYPOINT | jq -r '.[]')
  check "the image's own command runs, as its own user" chroot --userspec "$(instructions 2 USER)" "$work/gateway" \
    env -C "$(instructions 2 WORKDIR)" "${entry_point[@]}" "$(instructions 2 CMD | jq -r '.[]')"
}
