# SPDX-License-Identifier: GPL-2.0

.PHONY: coverage run-coverage
coverage: ## Measure the driver's line coverage under the tests of test-debug
	$(MAKE) --no-print-directory run-coverage KERNELS=debug $(ON_A_SLOW_KERNEL)

# Every program counts as a tracer, so that one guest has all the counters.
run-coverage: setup
	$(build_first) test-programs
	GUEST_MODULE=$$($(build_instrumented)) && export GUEST_MODULE && \
	TRACERS=. selftests/harness/run-tests.sh $(TESTS) selftests/coverage/dump.sh -- \
		$(PROGRAMS) $(TEST_FILES) && \
	selftests/coverage/report.sh $(BUILD)/logs/debug-bindery.tap "$${GUEST_MODULE%/*}"
