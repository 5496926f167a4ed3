#!/usr/bin/env bash
# install-rust.sh TARGET...
# Installs a Rust for these targets into build/cross/rust, and leaves env.sh there for cargo.sh.
set -euo pipefail
cd "$(dirname "$0")/../.."
source gradle/cross/debian.sh
rust=$PWD/build/cross/rust
rm -rf "$rust"
mkdir -p "$rust/bin"

with_rustup() {
  local version
  version=$(rustc --version | cut -d' ' -f2)
  RUSTUP_HOME=$rust/rustup RUSTUP_MAX_RETRIES=0 rustup toolchain install "$version" \
    --no-self-update --profile minimal "${@/#/--target=}" || return
  printf 'export RUSTUP_HOME=%q RUSTUP_TOOLCHAIN=%q\ncargo_options=()\n' "$rust/rustup" "$version" \
    >"$rust/env.sh"
}

# Debian has no standard library for macOS or Windows, but has its source.
with_debian() {
  local root=$rust/debian libraries
  unpack_debian "$(dpkg --print-architecture)" "$root" rustc-web rust-web-src
  libraries=$(echo "$root"/usr/lib/*-linux-gnu)
  printf '#!/bin/sh\nLD_LIBRARY_PATH=%q exec %q "$@"\n' "$libraries" "$root/usr/bin/rustc" \
    >"$rust/bin/rustc"
  chmod +x "$rust/bin/rustc"
  printf 'export RUSTC=%q RUSTC_BOOTSTRAP=1\ncargo_options=(-Zbuild-std=std,panic_unwind)\n' \
    "$rust/bin/rustc" >"$rust/env.sh"
}

if command -v rustup >/dev/null && with_rustup "$@"; then
  echo "Installed the targets with rustup."
elif command -v apt-get >/dev/null; then
  echo "rustup cannot install the targets here, so Debian's Rust is unpacked instead."
  with_debian
else
  echo "A release needs rustup, with access to its downloads, or a Debian system." >&2
  exit 1
fi
