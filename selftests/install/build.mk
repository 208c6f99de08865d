# SPDX-License-Identifier: GPL-2.0

FROM ?= packages clone

.PHONY: test-install
test-install: setup $(if $(filter packages,$(FROM)),deb) ## Install, use and remove it all in a Debian guest (root)
	scripts/setup.sh install
	for origin in $(FROM); do selftests/install/prove.sh $$origin || exit; done
