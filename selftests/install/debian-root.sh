#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Prints the path of a cached Debian 12 root with DKMS, systemd and a kernel that has no binder.
# Needs root.

# shellcheck source=scripts/common.sh
. "${0%/*}/../../scripts/common.sh"
# shellcheck source=scripts/apt.sh
. "$top/scripts/apt.sh"

bootstrap() {
	say "  FETCH   Debian 12, with debootstrap"
	unshare --mount debootstrap --variant=minbase bookworm root "$(mirror_of bookworm)" >log
	printf '#!/bin/sh\nexit 101\n' | install /dev/stdin root/usr/sbin/policy-rc.d
	echo force-unsafe-io >root/etc/dpkg/dpkg.cfg.d/unsafe-io
	DEBIAN_FRONTEND=noninteractive unshare --pid --fork --root=root --mount-proc sh -ec '
		apt-get -qq update
		apt-get -qq install --no-install-recommends dkms libc6-dev pkgconf libbpf1 systemd udev \
			tiny-initramfs linux-image-cloud-amd64 linux-headers-cloud-amd64
		apt-get clean' >>log
}

cached "$cache/debian-root" bootstrap
echo "$cache/debian-root/root"
