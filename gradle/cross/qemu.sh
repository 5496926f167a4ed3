#!/usr/bin/env bash
# Runs a program for Linux on ARM64, with the libraries in root/ beside this file.
exec qemu-aarch64-static -cpu neoverse-n1 -L "$(dirname "$0")/root" "$@"
