# SPDX-License-Identifier: GPL-2.0

# A clean run on these kernels means something only if their checkers are on.
ifneq ($(filter debug kcsan,$(KERNELS)),)
TESTS += selftests/host/canary.sh
endif
