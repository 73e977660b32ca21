# shellcheck shell=bash
# Sourced by the test and benchmark scripts.
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1

# Installs those of the named Debian packages that are missing.
install_debian() {
  local package missing=() root=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so install these yourself if anything below fails: $*" >&2
    return
  fi
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ "${#missing[@]}" -gt 0 ] || return 0

  echo "== Install ${missing[*]}"
  [ "$(id -u)" -eq 0 ] || root=(sudo)
  "${root[@]}" apt-get update -qq
  "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

build() { dotnet build "$@" -c Release -v quiet -nodeReuse:false; }

# Builds the ahead-of-time executable, artifacts/aot/edgeidh. Run it, like the rest, from the repository's root.
# Any arguments go to dotnet publish.
# shellcheck disable=SC2120
publish() {
  install_debian clang zlib1g-dev
  dotnet publish src/EdgeIdh.Cli -c Release --use-current-runtime -o artifacts/aot -v quiet -nodeReuse:false \
    -p:NativeDebugSymbols=false "$@"
}

# Builds the executable, unless TESTED_EXECUTABLE names one already.
prepare_executable() {
  [ -n "${TESTED_EXECUTABLE:-}" ] || publish >&2
  export TESTED_EXECUTABLE=${TESTED_EXECUTABLE:-$PWD/artifacts/aot/edgeidh}
}

# Builds the executable of the first release, or of EARLIER_COMMIT, unless EARLIER_EXECUTABLE names one already.
prepare_earlier_executable() {
  local commit=${EARLIER_COMMIT:-2468565}
  local tree=$PWD/artifacts/earlier/$commit
  if [ -z "${EARLIER_EXECUTABLE:-}" ] && [ ! -x "$tree/artifacts/aot/edgeidh" ]; then
    mkdir -p "$tree"
    git archive "$commit" | tar -x -C "$tree"
    (cd "$tree" && publish >&2)
  fi
  export EARLIER_EXECUTABLE=${EARLIER_EXECUTABLE:-$tree/artifacts/aot/edgeidh}
}

prepare_drill() {
  build tests/EdgeIdh.Tests >&2
  prepare_executable
}

# Runs a class of the tests, with those that are too long for every run. Further arguments go to the runner.
drill() {
  dotnet artifacts/bin/EdgeIdh.Tests/release/EdgeIdh.Tests.dll -noLogo -noColor -showLiveOutput -explicit on -class "*.$1" "${@:2}"
}

# Installs conda-forge packages into artifacts/conda/NAME, once, and puts their programs first on the PATH.
install_conda() {
  local prefix=$PWD/artifacts/conda/$1
  [ -d "$prefix/bin" ] || micromamba create -y -q -p "$prefix" -c conda-forge "${@:2}" >&2
  PATH=$prefix/bin:$PATH
}

# wfdb does not load under pandas 3.
install_python_peers() { install_conda peers edfio filterpy neurokit2 pyedflib wfdb 'pandas<3'; }
