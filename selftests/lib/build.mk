# SPDX-License-Identifier: GPL-2.0

LIB_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard selftests/lib/*_test.c))
$(LIB_TESTS): $(BUILD)/selftests/lib/rig.o $(BUILD)/selftests/lib/transport.o $(BUILD)/selftests/lib/outcome.o $(LIB_STATIC)
$(BUILD)/selftests/lib/cost_test: private override LDFLAGS += \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=reallocarray,--wrap=ioctl

PUBLIC_HEADERS := $(wildcard lib/include/bindery/*.h)
STRICT := -Ilib/include -Wall -Wextra -Wpedantic -Wno-unused-parameter -Werror
ifneq ($(filter lib,$(SUITES)),)
COMPILE_TESTS += $(if $(CROSS),,$(BUILD)/selftests/lib/headers.ok) $(BUILD)/selftests/lib/exports.ok
endif

$(BUILD)/selftests/lib/headers.ok: selftests/lib/macros.c $(PUBLIC_HEADERS) $(LIB_SHARED)
	$(call say,CHECK,'public headers')
	mkdir -p $(@D)
	for compile in '$(CC) -x c -std=c11' '$(CXX) -x c++ -std=c++11'; do \
		$$compile $(STRICT) -fsyntax-only $(PUBLIC_HEADERS) && \
		$$compile $(STRICT) $(CFLAGS) -o $@ $< -x none $(LIB_SHARED) || exit; \
	done

# The shared library exports what the headers declare and nothing else, each with a version.
$(BUILD)/selftests/lib/exports.ok: $(PUBLIC_HEADERS) $(LIB_SHARED)
	$(call say,CHECK,exports)
	mkdir -p $(@D)
	sed -n 's/^BND_API [^(]*\(bnd_[a-z0-9_]*\)(.*/\1/p' $(PUBLIC_HEADERS) | sort >$@
	nm -D --defined-only $(LIB_SHARED) | \
		sed -n '/ A BINDERY_/d; s/.* //; s/@@BINDERY_.*//p; t; s/$$/ (no version)/p' | \
		sort | diff $@ -

# The bound is for a plain `make` on Debian 12 and x86-64. Other compilers and flags give other sizes.
MAX_TEXT := 140000
ifeq ($(origin CC) $(origin CFLAGS) $(CPPFLAGS)$(LDFLAGS)$(filter lib,$(SUITES)),default file lib)
COMPILE_TESTS += $(if $(shell [ "$$(uname -m)" = x86_64 ] && $(CC) --version 2>/dev/null | \
	grep 'Debian 12'),$(BUILD)/selftests/lib/size.ok)
endif

$(BUILD)/selftests/lib/size.ok: $(LIB_SHARED)
	$(call say,CHECK,size)
	mkdir -p $(@D)
	size $< | awk 'NR == 2 { print $$1 }' >$@
	test "$$(cat $@)" -lt $(MAX_TEXT) || { \
		echo "$< has $$(cat $@) bytes of text, and must stay under $(MAX_TEXT)" >&2; exit 1; }

asan_flags := -fsanitize=address,undefined -fno-sanitize-recover=undefined
tsan_flags := -fsanitize=thread
sanitized_build = BUILD=$(BUILD)/$(1) CFLAGS='-O1 -g $($(1)_flags)' LDLIBS=selftests/lib/sanitizer.c
test_sanitized = $(MAKE) --no-print-directory test SUITES=lib KERNELS=$(lastword $(KERNELS)) \
	$(call sanitized_build,$(1))

.PHONY: test-sanitizers
test-sanitizers: ## Run the library's tests under ASan with UBSan, and under TSan
	$(call test_sanitized,asan)
	$(call test_sanitized,tsan)

# There is no musl-g++, but the headers need nothing of C++'s library.
.PHONY: test-musl
test-musl: ## Build with musl, and run the library's tests
	scripts/setup.sh musl
	$(build_first) all BUILD=$(BUILD)/musl CC=musl-gcc
	$(MAKE) --no-print-directory test SUITES=lib KERNELS=$(lastword $(KERNELS)) \
		BUILD=$(BUILD)/musl CC=musl-gcc CXX='musl-gcc -fno-exceptions'
