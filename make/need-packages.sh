#!/bin/sh
# Usage: need-packages.sh PACKAGE...
# Installs those Debian packages that are missing, or says how to if it has no right to.
set -eu

[ "${INSTALL_PACKAGES:-1}" != 0 ] || exit 0
if ! command -v dpkg-query >/dev/null; then
  echo "Not a Debian system: assuming that it has the equivalents of $*" >&2
  exit 0
fi

missing=
for package in "$@"; do
  case "$missing " in *" $package "*) continue ;; esac
  dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null |
    grep -qx installed || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

if [ "$(id -u)" = 0 ]; then
  as_root=
elif sudo -n true 2>/dev/null; then
  as_root=sudo
else
  echo "Packages are missing. Install them with:" >&2
  echo "  sudo apt-get install$missing" >&2
  echo "If modules or another prefix provide them, set INSTALL_PACKAGES=0." >&2
  exit 1
fi

echo "Installing with apt-get (INSTALL_PACKAGES=0 prevents this):$missing"
# Targets may run side by side, and apt-get update does not wait for another one.
exec 9<"$0"
flock 9
$as_root apt-get -qq update
# shellcheck disable=SC2086 # one word for each package
$as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 \
  install --yes --no-install-recommends $missing >/dev/null
