#!/bin/sh
# Sets up the user, groups, folders, config and units. Safe to run again: a config is kept.
#   deploy/install.sh         for hangard.service
#   deploy/install.sh NAME    for hangard@NAME.service
# With ROOT set, everything goes under that folder, as for building an image.
set -eu

here=$(dirname "$0")
root=${ROOT:-}
name=${1:-}
case "$name" in
    *[!a-z0-9-]* | -* | hangard | inbox | outbox)
        echo "error: NAME takes a-z, 0-9 and '-', and is not hangard, inbox or outbox" >&2
        exit 2 ;;
esac
site=${name:+/$name}
config=/etc/hangard/${name:-hangard}.toml
folders=/etc/tmpfiles.d/hangard${name:+-$name}.conf

for_this_site() {
    sed -E "s#(/srv/hangard|/var/lib/hangard)#\1$site#" "$here/$1"
}

umask 022
install -D -m 644 -t "$root/etc/systemd/system" "$here/hangard.service" "$here/hangard@.service"
install -D -m 644 "$here/hangard.sysusers.conf" "$root/etc/sysusers.d/hangard.conf"
mkdir -p "$root/etc/tmpfiles.d"
for_this_site hangard.tmpfiles.conf >"$root$folders"
systemd-sysusers --root="${root:-/}" "$root/etc/sysusers.d/hangard.conf"
systemd-tmpfiles --root="${root:-/}" --create "$root$folders"
[ -e "$root$config" ] || for_this_site hangard.toml >"$root$config"

echo "Set the hangar's size in $config, then run:"
echo "  systemctl daemon-reload && systemctl enable --now hangard${name:+@$name}"
