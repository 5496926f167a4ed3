#!/bin/sh
# Runs Gradle on this project: the one on the PATH; else, for root on Debian, Debian's package;
# else the release named in gradle/wrapper/gradle-wrapper.properties.
set -eu
root=$(cd "$(dirname "$0")" && pwd)

say() { echo "gradlew: $*" >&2; }
die() { say "$*"; exit 1; }
have() { command -v "$1" >/dev/null; }
setting() { sed -n "s/^$1=//p" "$root/gradle/wrapper/gradle-wrapper.properties" | tr -d '\\\r'; }

fetch() {
  if have curl; then curl -fsSL -o "$2" "$1"
  elif have wget; then wget -q -O "$2" "$1"
  else die "install curl or wget, or put gradle on the PATH."
  fi
}

sha256() {
  if have sha256sum; then sha256sum <"$1"; else shasum -a 256 <"$1"; fi | sed 's/ .*//'
}

if have gradle; then
  exec gradle -p "$root" "$@"
fi

if [ "$(id -u)" = 0 ] && have apt-get; then
  say "there is no gradle on the PATH; installing Debian's package."
  apt-get update -qq >&2
  DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends gradle >&2
  exec gradle -p "$root" "$@"
fi

url=$(setting distributionUrl)
published=$(setting distributionSha256Sum)
cache=${GRADLE_USER_HOME:-$HOME/.gradle}/lapidary
release=$cache/$published

if [ ! -d "$release" ]; then
  say "downloading $url"
  mkdir -p "$cache"
  # Unpacked aside and then renamed, so that an interrupted run leaves no half of a release.
  work=$(mktemp -d "$cache/download.XXXXXX")
  trap 'rm -rf "$work"' EXIT
  fetch "$url" "$work/gradle.zip" || die "cannot download $url; put gradle on the PATH instead."
  actual=$(sha256 "$work/gradle.zip")
  [ "$actual" = "$published" ] ||
    die "the download has the checksum $actual, not the published $published; nothing was installed."
  (cd "$work" && "${JAVA_HOME:+$JAVA_HOME/bin/}jar" xf gradle.zip)
  chmod +x "$work"/gradle-*/bin/gradle
  mv "$work"/gradle-*/ "$release"
  rm -rf "$work"
fi
exec "$release/bin/gradle" -p "$root" "$@"
