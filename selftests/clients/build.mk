# SPDX-License-Identifier: GPL-2.0

CLIENTS_PROGRAMS := $(BUILD)/selftests/clients/libbindery_peer
$(CLIENTS_PROGRAMS): $(CLIENTS_PROGRAMS).o $(LIB_STATIC)
	$(link)

.PHONY: test-clients
test-clients: setup ## Run Debian's Waydroid and libgbinder against the drop-in, in QEMU
	$(build_first) guest-programs $(CLIENTS_PROGRAMS)
	root=$$(selftests/clients/root.sh) && \
	KERNELS=$(lastword $(KERNELS)) DRIVER=none selftests/harness/run-tests.sh \
		selftests/clients/waydroid_test.sh selftests/clients/gbinder_test.sh -- \
		$(PROGRAMS) $(CLIENTS_PROGRAMS) selftests/harness/tap.sh selftests/clients/trixie.sh \
		selftests/clients/gbinder_peer.py selftests/clients/waydroid_start.py \
		"$$root:/trixie.tar"
