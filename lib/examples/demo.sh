#!/bin/sh
# SPDX-License-Identifier: MIT
# What "make demo" runs in the guest.

set -e
echo "Linux $(uname -r), with" /dev/*binder

echo '$ bindery-servicemanager &'
bindery-servicemanager &
manager=$!
trap 'kill $manager' EXIT

echo '$ add-server &'
add-server &
server=$!

echo '$ add-client'
add-client | {
	read -r sum
	echo "$sum"
	echo "\$ kill $server"
	kill $server
	read -r notice
	echo "$notice"
}
