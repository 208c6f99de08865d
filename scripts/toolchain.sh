#!/bin/sh
# SPDX-License-Identifier: MIT
# Prints the argument, if any, that makes Kbuild use the kind of compiler that built a kernel.
# usage: toolchain.sh KDIR

config=$1/include/config/auto.conf
version=$(sed -n 's/^CONFIG_CLANG_VERSION=\([1-9][0-9]*\)$/\1/p' "$config" 2>/dev/null)
[ -n "$version" ] || exit 0

# Of several clangs, the kernel's own.
suffix=-$((version / 10000))
command -v "clang$suffix" >/dev/null || suffix=
if grep -q '^CONFIG_LD_IS_LLD=y' "$config"; then
	echo "LLVM=${suffix:-1}"
else
	echo "CC=clang$suffix"
fi
