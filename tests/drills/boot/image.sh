# shellcheck shell=bash disable=SC2154
# Makes the Debian system that both guests start from. It is kept in $cache, and holds nothing of EdgeIdh.

suite=trixie
system_packages=adduser,cloud-init,dbus,iproute2,kmod,libgpiod3,libssl3t64,systemd,systemd-sysv,tzdata,udev
# cloud-init needs this under a virtual name, which debootstrap cannot follow.
system_packages+=,python3-cffi-backend

# The first stage of debootstrap only downloads and unpacks, so it runs nothing of the other architecture.
unpack_system() {
  [ ! -f "$cache/Packages" ] || return 0
  step "Download Debian $suite for arm64"
  rm -rf "$cache/root"
  debootstrap --foreign --arch=arm64 --variant=minbase --include="$system_packages" \
    "$suite" "$cache/root" "$(debian_mirror)" >"$cache/debootstrap.log" || fail "see $cache/debootstrap.log"

  # In a container, debootstrap makes this a link to the container's own.
  [ ! -L "$cache/root/proc" ] || rm "$cache/root/proc"
  mkdir -p "$cache/root/proc"
  cp "$cache"/root/var/lib/apt/lists/*_Packages "$cache/Packages"
}

# Prints one field of a package, from the index whose signature debootstrap checked.
package_field() {
  awk -v RS= -v name="$1" '$2 == name { last = $0 } END { print last }' "$cache/Packages" | sed -n "s/^$2: //p"
}

# Downloads a package, and writes its files to the standard output as a tar archive.
package_files() {
  local file=$cache/$1.deb
  [ -f "$file" ] || curl -fsS -o "$file" "$(debian_mirror)/$(package_field "$1" Filename)"
  sha256sum --check --quiet <<<"$(package_field "$1" SHA256)  $file" >&2 || fail "delete $file, which is damaged"
  dpkg-deb --fsys-tarfile "$file"
}

# Decompressing is many times quicker here than in the guest.
decompress_packages() (
  cd "$work" || exit
  for package in "$cache"/root/var/cache/apt/archives/*.deb; do
    dpkg-deb --ctrl-tarfile "$package" >control.tar
    dpkg-deb --fsys-tarfile "$package" >data.tar
    echo 2.0 >debian-binary
    rm "$package"
    ar qcS "$package" debian-binary control.tar data.tar
  done
)

# debootstrap reads its index many times over, which would take the guest longer than all the rest.
shorten_index() {
  awk -v RS= -v ORS='\n\n' 'FNR == NR { for (i = 1; i <= NF; i++) wanted[$i]; next } $2 in wanted' \
    "$cache/root/debootstrap/debpaths" "$cache/Packages" >"$(echo "$cache"/root/var/lib/apt/lists/*_Packages)"
}

# The second stage runs the packages' own scripts, so it runs in a guest.
make_system() {
  [ ! -f "$cache/system.img" ] || return 0
  step "Install Debian in a guest"
  decompress_packages
  shorten_index
  install -m 755 "$here/second-stage.sh" "$cache/root/second-stage"
  rm -f "$cache/unfinished.img"
  mke2fs -q -t ext4 -d "$cache/root" "$cache/unfinished.img" 3G >/dev/null

  "${emulator[@]}" -append "$kernel_options first_program=/second-stage" \
    -serial "file:$cache/second-stage.log" -nic none \
    -drive "if=virtio,format=raw,cache=unsafe,file=$cache/unfinished.img"
  grep -q '^The system is ready' "$cache/second-stage.log" || fail "see $cache/second-stage.log"
  mv "$cache/unfinished.img" "$cache/system.img"
}
