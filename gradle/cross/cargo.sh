#!/usr/bin/env bash
# cargo.sh zigbuild|test TARGET ARGUMENT...
# Runs cargo for another platform, with the Rust of install-rust.sh and with zig as the linker.
set -euo pipefail
cd "$(dirname "$0")/../.."
cargo_options=()
# shellcheck source=/dev/null
source build/cross/rust/env.sh

export CARGO_TARGET_DIR=$PWD/build/cross/target
export CARGO_ZIGBUILD_PYTHON_PATH=$PWD/build/zig/bin/python3
# For macOS, rustc strips with rust-objcopy, which not every Rust has beside it.
PATH=$PATH:$(rustc --print target-libdir)/../bin
exec build/zig/bin/cargo-zigbuild "$1" --locked --target "$2" "${cargo_options[@]}" "${@:3}"
