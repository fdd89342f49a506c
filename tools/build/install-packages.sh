#!/bin/sh
# Installs those of the named Debian packages that are missing. Elsewhere it only lists them.
set -eu

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian. Install your distribution's versions of these packages:"
  printf '  %s\n' "$@"
  exit 0
fi

missing=
for package in "$@"; do
  dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
    missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing:$missing"
as_root=
if [ "$(id -u)" != 0 ]; then
  as_root=$(command -v sudo) || {
    echo "That needs root, and there is no sudo. As root, run: apt-get install$missing" >&2
    exit 1
  }
fi
apt="$as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300"
$apt update || echo "Some package lists could not be refreshed; trying with those at hand." >&2
# apt would otherwise drop a rival of a package unasked, such as JACK 1 for JACK 2.
$apt install -y --no-remove --no-install-recommends $missing >/dev/null || {
  echo "To see why, run as root: apt-get install --no-install-recommends$missing" >&2
  exit 1
}
