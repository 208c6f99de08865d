#!/bin/bash
# SPDX-License-Identifier: MIT
# Fails if a module needs a symbol that only Debian's kernels export. They export these for their
# own binder module, so a module that links there may still not link on mainline.
# usage: check-imports.sh MODULE

# shellcheck source=scripts/common.sh
. "${0%/*}/common.sh"

# The security_binder_* hooks are such symbols too, but Kbuild probes for them.
debian_only=$(grep -vE '^(#|security_binder_)' "$top/scripts/debian-only-exports")

imports=$(nm --undefined-only --just-symbols "${1:?usage: check-imports.sh MODULE}")
if found=$(grep -xF "$debian_only" <<<"$imports"); then
	die "$1 imports what mainline does not export: ${found//$'\n'/ }"
fi
