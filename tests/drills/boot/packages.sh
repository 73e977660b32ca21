# shellcheck shell=bash disable=SC2154
# Puts three packages where the guests can read them: the release, a sound update and a bad one.

good_release=99.0.0
bad_release=99.1.0

# repack PROGRAMS' FOLDER, NAME, [package.sh's OPTION]...
repack() {
  deploy/package.sh --from "$1" --out "$work/packages/$2" "${@:3}" arm64 >/dev/null
  mv "$work/packages/$2"/*.deb "$work/share/$2.deb"
}

# A chair knows a release by its package's version, so the sound update can hold the same programs.
make_packages() {
  local compiled=${ARM64_PACKAGE:-} programs=$work/packages/unpacked/usr/lib/edgeidh
  step "Make the packages"
  rm -rf "$work/packages"
  mkdir -p "$work/packages" "$work/share"
  if [ -z "$compiled" ]; then
    deploy/package.sh --out "$work/packages" arm64 >/dev/null
    compiled=$(echo "$work"/packages/*.deb)
  fi

  dpkg-deb --extract "$compiled" "$work/packages/unpacked"
  repack "$programs" release
  repack "$programs" good --version "$good_release"
  aarch64-linux-gnu-gcc -o "$programs/edgeidh" "$here/bad-release.c"
  cp "$programs/edgeidh" "$programs/edgeidh-chair"
  repack "$programs" bad --version "$bad_release"
}
