# SPDX-License-Identifier: MIT
# Each check of each file leaves a stamp, so a second run looks only at what has changed.

FILES ?= Makefile Kbuild $(shell find $(wildcard .ci driver lib packaging scripts selftests tools uapi) -type f)
LINT := $(BUILD)/lint

lint_files := $(filter-out %.o %.cmd %.d,$(FILES))
lint_c := $(filter %.c %.h %.cc %.cpp,$(lint_files))
lint_kernel := $(filter driver/% uapi/% selftests/canary/%,$(lint_c))
lint_user := $(filter-out $(lint_kernel),$(lint_c))
lint_tagged := $(filter-out %.md %.json,$(lint_files))
lint_shell = $(shell grep -lE '^\#(!/bin/(ba)?sh| shellcheck shell)' /dev/null $(lint_files))

.PHONY: lint format lint-objects lint-files lint-licences lint-module lint-library
lint: setup ## Run the static checks, on everything or on FILES=
	scripts/setup.sh lint
	$(build_first) lint-objects
	$(parallel_make) --keep-going --output-sync lint-files
	echo 'lint: no findings'

format: ## Lay out the userspace C with clang-format, all of it or FILES=
	scripts/setup.sh lint
	$(if $(lint_user),clang-format -i $(lint_user))

ifneq ($(filter lint-objects lint-files,$(MAKECMDGOALS)),)
lint-objects: $(LINUX) $(call objects,$(filter-out %.bpf.c,$(filter %.c,$(lint_user)))) \
	$(if $(filter lib/src/%,$(lint_c)),$(LIB_OBJECTS))
lint-files: $(if $(lint_tagged),lint-licences) $(if $(lint_kernel),lint-module) \
	$(if $(filter lib/src/%,$(lint_c)),lint-library) \
	$(lint_kernel:%=$(LINT)/%.checkpatch) $(lint_user:%=$(LINT)/%.format) \
	$(patsubst %,$(LINT)/%.tidy,$(filter %.c,$(lint_user))) $(lint_shell:%=$(LINT)/%.shellcheck)
endif

lint-licences:
	! grep -L SPDX-License-Identifier $(lint_tagged) | sed 's/$$/: no SPDX tag/' | grep .

# As the drop-in, which has all the code.
lint-module:
	$(call say,SPARSE,driver)
	MODULE_VARIANT=lint scripts/build-module.sh 6.12 BINDERY_NAME=binder_linux BINDERY_APART=1 \
		W=1 C=1 CF=-Wsparse-error >/dev/null
	$(call say,LAYERS,driver)
	EVENTS=driver/core/events.h scripts/check-layers.sh driver build/module/6.12-lint/driver \
		base core protocol inspect device
	$(call say,IMPORTS,bindery.ko)
	scripts/check-imports.sh build/module/6.12-lint/binder_linux.ko
	for kernel in 6.1 6.12; do \
		module=$$(scripts/build-module.sh $$kernel) && scripts/check-imports.sh "$$module" || exit; \
	done

lint-library: $(LIB_OBJECTS)
	$(call say,LAYERS,lib/src)
	scripts/check-layers.sh lib/src $(BUILD)/lib/src base parcel object kernel,rpc service

stamp = mkdir -p $(@D) && touch $@

# checkpatch misreads the macros that fill in tables, and userspace has no __packed.
CHECKPATCH_IGNORE := BRACKET_SPACE COMPLEX_MACRO MACRO_ARG_UNUSED
$(LINT)/uapi/%: CHECKPATCH_IGNORE += PREFER_DEFINED_ATTRIBUTE_MACRO
# It makes the new interfaces out of the old.
$(LINT)/driver/base/compat.h.checkpatch: CHECKPATCH_IGNORE += DEPRECATED_API

$(LINT)/%.checkpatch: % | $(LINUX)
	$(LINUX)/scripts/checkpatch.pl --no-tree --quiet --terse --no-summary --show-types \
		$(CHECKPATCH_IGNORE:%=--ignore %) --file $<
	$(stamp)

$(LINT)/%.format: % .clang-format
	clang-format --dry-run -Werror $<
	$(stamp)

# A test is one long path, on which the analyzer would spend its whole default budget.
$(LINT)/selftests/%: TIDY_FLAGS := -Xclang -analyzer-config -Xclang max-nodes=75000

# The object stands for the headers that the file includes, and for the compiler's warnings.
$(LINT)/%.c.tidy: %.c $(BUILD)/%.o .clang-tidy
	$(call say,TIDY,$<)
	$(CC) $(ALL_CPPFLAGS) $(TEST_CPPFLAGS) $(ALL_CFLAGS) -fsyntax-only $<
	findings=$$(clang-tidy --quiet $< -- $(ALL_CPPFLAGS) $(TEST_CPPFLAGS) -std=gnu11 \
		$(TIDY_FLAGS) 2>&1) || { printf '%s\n' "$$findings"; exit 1; }
	$(stamp)

$(LINT)/%.shellcheck: %
	shellcheck --external-sources --format=gcc $<
	$(stamp)
