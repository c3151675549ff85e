# shellcheck shell=bash
# Installs what the other scripts need, once, and says so. Source it from the project's root.
# Everything but Debian's packages and rustup's target goes into one cache folder.

TREEFALL_CACHE=${TREEFALL_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/treefall}
TRUNK_VERSION=0.21.14
# Must equal the version of the wasm-bindgen crate in Cargo.toml.
WASM_BINDGEN_VERSION=0.2.130
WASM=wasm32-unknown-unknown
export PATH="$TREEFALL_CACHE/tools/bin:$PATH:$HOME/.cargo/bin"

say() { echo "treefall: $*" >&2; }
fail() { say "$@"; exit 1; }
has() { command -v "$1" >/dev/null; }

# Installs those of these Debian packages that are missing.
need_debian() {
  has apt-get || fail "please install these with your package manager, and try again: $*"
  local missing=() package as_root=()
  for package; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  say "installing with apt-get: ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}"
}

need_rust() {
  has cc || need_debian build-essential
  has cargo || need_debian rustc-web cargo-web rustfmt-web rust-web-clippy
}

need_node() {
  has npm || need_debian nodejs npm
  node -e 'process.exit(parseInt(process.versions.node) >= 20 ? 0 : 1)' || fail "Node.js 20 or later is needed"
  if [[ package-lock.json -nt node_modules/.package-lock.json ]]; then
    say "installing npm packages into node_modules"
    npm ci --no-audit --no-fund
  fi
  export PATH="$PWD/node_modules/.bin:$PATH"
}

need_chromium() {
  [[ -n ${CHROMIUM:-} ]] || has chromium || has chromium-browser || has google-chrome || need_debian chromium fonts-dejavu-core
}

# need_crate PROGRAM VERSION CARGO_INSTALL_ARGUMENTS…
# Unoptimised, these tools build several times sooner and run fast enough.
need_crate() {
  local program=$1 version=$2
  shift 2
  [[ $("$program" --version 2>/dev/null) == *" $version"* ]] && return
  say "building $program $version into $TREEFALL_CACHE (some minutes, once)"
  cargo install "$@" --version "$version" --debug --config profile.dev.debug=false --force --root "$TREEFALL_CACHE/tools"
}

# Installs a package from PyPI into a private environment, and puts that on PATH.
need_python() {
  local python=$TREEFALL_CACHE/python
  [[ -x $python/bin/pip ]] || python3 -m venv "$python" || { need_debian python3-venv && python3 -m venv "$python"; }
  if ! "$python/bin/pip" show --quiet "${1%%=*}" 2>/dev/null; then
    say "installing $1 from PyPI into $python"
    "$python/bin/pip" install --quiet --disable-pip-version-check "$1"
  fi
  export PATH="$python/bin:$PATH"
}

# Makes cargo and trunk build for the browser. It may switch compilers, so call it in a subshell.
use_wasm() {
  need_rust
  need_node
  has xz || need_debian xz-utils
  need_crate trunk "$TRUNK_VERSION" trunk --locked
  # Its lockfile names a version that some mirrors do not serve, so it is not used.
  need_crate wasm-bindgen "$WASM_BINDGEN_VERSION" wasm-bindgen-cli --bin wasm-bindgen --config profile.dev.opt-level=1
  # Trunk runs offline, so that it uses these tools and downloads none; the crates must be here first.
  cargo fetch --locked
  # A folder of its own, so that two compilers never rebuild each other's procedural macros.
  export CARGO_TARGET_DIR=$PWD/target/web
  [[ -d $(rustc --print sysroot)/lib/rustlib/$WASM ]] && return
  if [[ ! -e $TREEFALL_CACHE/sysroot/version ]] && has rustup; then
    say "adding rustup's $WASM target"
    # Without a network rustup may wait for minutes.
    local patience=()
    has timeout && patience=(timeout 90)
    "${patience[@]}" rustup target add "$WASM" && return
    say "rustup cannot fetch it, so it is built from Debian's Rust source"
  fi
  use_debian_wasm
}

# Debian's compiler comes with the source of its standard library, from which the target's is built once.
use_debian_wasm() {
  need_debian rustc-web cargo-web rust-web-src rust-web-clippy lld-22
  local tool sysroot=$TREEFALL_CACHE/sysroot
  mkdir -p "$TREEFALL_CACHE/debian-bin"
  for tool in cargo rustc cargo-clippy clippy-driver; do ln -sf "/usr/bin/$tool" "$TREEFALL_CACHE/debian-bin/$tool"; done
  export PATH="$TREEFALL_CACHE/debian-bin:$PATH"
  hash -r
  [[ $(cat "$sysroot/version" 2>/dev/null) == "$(rustc --version)" ]] || build_sysroot "$sysroot"
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS=--sysroot=$sysroot
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22
}

build_sysroot() (
  say "building the standard library for $WASM into $1 (two minutes, once)"
  local scratch libraries=$1/lib/rustlib/$WASM/lib
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  cd "$scratch" || exit
  cargo init --quiet --lib --vcs none --name empty
  # Bitcode lets link-time optimisation see into the standard library.
  CARGO_TARGET_DIR=target RUSTFLAGS=-Cembed-bitcode=yes RUSTC_BOOTSTRAP=1 \
    cargo build --release -Zbuild-std=std,panic_abort --target "$WASM"
  rm -rf "$libraries" "target/$WASM/release/deps"/libempty-*
  mkdir -p "$libraries"
  cp "target/$WASM/release/deps"/*.{rlib,rmeta} "$libraries"
  rustc --version >"$1/version"
)
