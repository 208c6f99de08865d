#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A module built without the binder security hooks must say so, and no other.

# shellcheck source=selftests/harness/tap.sh
. /usr/local/bin/tap.sh

the_log_says_when_the_rules_are_not_enforced() {
	notices=1
	if grep -q security_binder_transaction /lib/modules/bindery.ko; then notices=0; fi
	dmesg -c >/dev/null
	use-driver bindery
	same "$(dmesg | grep -c "SELinux's binder rules are not enforced")" $notices
}

run_tests the_log_says_when_the_rules_are_not_enforced
