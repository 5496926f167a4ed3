# shellcheck shell=bash

# unpack_debian ARCHITECTURE FOLDER PACKAGE...
# Unpacks packages, and those of their dependencies that this machine lacks. Needs no root, and
# leaves the system's own package state alone.
unpack_debian() {
  local architecture=$1 folder=$2 state=$2.apt package
  shift 2
  mkdir -p "$folder" "$state/lists/partial" "$state/cache/archives/partial"
  local options=(-qq -o "Dir::State::lists=$state/lists" -o "Dir::Cache=$state/cache"
    -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
    -o "APT::Sandbox::User=$(id -un)" -o Debug::NoLocking=1)
  if [[ $architecture != "$(dpkg --print-architecture)" ]]; then
    touch "$state/status"
    options+=(-o "Dir::State::status=$state/status")
  fi
  apt-get "${options[@]}" update
  apt-get "${options[@]}" install -y --download-only --reinstall --no-install-recommends "$@"
  for package in "$state"/cache/archives/*.deb; do
    dpkg -x "$package" "$folder"
  done
  rm -rf "$state"

  # An absolute link would lead out of the folder.
  find "$folder" -type l -lname '/*' -print0 | while IFS= read -r -d '' link; do
    ln -sfn "$folder$(readlink "$link")" "$link"
  done
}
