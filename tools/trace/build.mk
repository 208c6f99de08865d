# SPDX-License-Identifier: MIT
# bindery-trace is built only where clang, bpftool and the target's libbpf are found.

CLANG ?= clang
BPFTOOL ?= $(firstword $(wildcard /usr/sbin/bpftool) bpftool)

# Asked anew each time, because the set-up may install them while make runs.
trace_if_possible = $(shell { command -v $(CLANG) && $(BPFTOOL) version && \
	test -e "$$($(CC) -print-file-name=libbpf.so)" && $(CC) $(CPPFLAGS) -E -x c \
	-include bpf/bpf_endian.h /dev/null; } >/dev/null 2>&1 && echo $(TRACE))

TRACE := $(BUILD)/bin/bindery-trace
TRACE_BUILD := $(BUILD)/tools/trace
TRACE_OBJECTS := $(call objects,$(filter-out %.bpf.c,$(wildcard tools/trace/*.c tools/common/*.c)))
BPF_FLAGS = -target bpf -O2 -g -Wall $(WERROR) -fdebug-compilation-dir=. \
	-idirafter /usr/include/$(shell $(CC) -print-multiarch)

$(TRACE_BUILD)/probes.bpf.o: tools/trace/probes.bpf.c tools/trace/event.h
	$(call say,BPF,$@)
	mkdir -p $(@D)
	$(CLANG) $(BPF_FLAGS) -c -o $@ $<

# Linking leaves the DWARF out.
$(TRACE_BUILD)/probes.skel.h: $(TRACE_BUILD)/probes.bpf.o
	$(call say,SKEL,$@)
	$(BPFTOOL) gen object $(@:.skel.h=.linked.o) $<
	$(BPFTOOL) gen skeleton $(@:.skel.h=.linked.o) name probes_bpf >$@

$(TRACE_BUILD)/source.o: $(TRACE_BUILD)/probes.skel.h
$(TRACE_BUILD)/source.o $(BUILD)/lint/tools/trace/source.c.tidy: ALL_CPPFLAGS += -isystem $(TRACE_BUILD)

$(BUILD)/lint/tools/trace/probes.bpf.c.tidy: tools/trace/probes.bpf.c $(TRACE_BUILD)/probes.bpf.o .clang-tidy
	$(call say,TIDY,$<)
	findings=$$(clang-tidy --quiet $< -- $(BPF_FLAGS) 2>&1) || { printf '%s\n' "$$findings"; exit 1; }
	$(stamp)

$(TRACE): $(TRACE_OBJECTS) $(LIB_STATIC)
	$(link) -lbpf

.PHONY: no-trace
no-trace:
	echo 'bindery-trace is left out: it needs clang, bpftool, and libbpf (libbpf-dev) for $(CC).'

PROGRAMS += $(trace_if_possible)
all: $(or $(trace_if_possible),no-trace)
