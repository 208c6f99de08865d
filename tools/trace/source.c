// SPDX-License-Identifier: MIT
#include <bpf/libbpf.h>
#include <err.h>
#include <errno.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <tools/common/module.h>
#include <unistd.h>

#include <probes.skel.h>

#include "source.h"

#define POLL_MS 100
/* libbpf reads for as long as there are events, which under load is for ever. */
#define BATCH_SIZE 4096
#define NEEDS_PRIVILEGE "tracing needs root, or CAP_BPF, CAP_PERFMON and access to tracefs"

static struct probes_bpf *probes;
static struct ring_buffer *ring;
static void (*handler)(const struct event *event);
static unsigned int batch_count;

static const char *find_tracefs(void)
{
	if (!access("/sys/kernel/tracing/events", F_OK))
		return "/sys/kernel/tracing";
	if (errno == EACCES)
		errx(EXIT_UNAVAILABLE, NEEDS_PRIVILEGE);
	if (!access("/sys/kernel/debug/tracing/events", F_OK))
		return "/sys/kernel/debug/tracing";
	errx(EXIT_UNAVAILABLE, "tracefs is not mounted: as root, run "
			       "'mount -t tracefs tracefs /sys/kernel/tracing'");
}

/* Return: the event's description, to be freed. */
static char *read_format(const char *event)
{
	char path[128], *format = NULL;
	size_t capacity = 0;
	FILE *file;

	snprintf(path, sizeof(path), "%s/events/bindery/%s/format", find_tracefs(), event);
	file = fopen(path, "re");
	if (!file && (errno == EACCES || errno == EPERM))
		errx(EXIT_UNAVAILABLE, NEEDS_PRIVILEGE);
	if (!file || getdelim(&format, &capacity, '\0', file) < 0)
		err(EXIT_UNAVAILABLE, "the driver has no tracepoints here: %s", path);
	fclose(file);
	return format;
}

/* Return: where the field is, which must be at @expected unless that is zero. */
static uint32_t find_field(const char *format, const char *name, uint32_t expected)
{
	char pattern[64];
	const char *field;
	uint32_t offset;

	snprintf(pattern, sizeof(pattern), " %s;\toffset:", name);
	field = strstr(format, pattern);
	offset = field ? strtoul(field + strlen(pattern), NULL, 10) : 0;
	if (!offset || (expected && offset != expected))
		errx(EXIT_UNAVAILABLE,
		     "the driver's events differ at '%s'; is it from another release?", name);
	return offset;
}

static void find_layout(void)
{
	char *format = read_format("bindery_send");
	uint32_t start = find_field(format, "data_size", 0);

#define CHECK_FIELD(type, name) find_field(format, #name, start + offsetof(struct record, name));
	RECORD_FIELDS(CHECK_FIELD)
	find_field(format, "device[32]", start + offsetof(struct record, device));
	find_field(format, "detached", start + offsetof(struct record, detached));
	probes->rodata->record_offset = start;
	free(format);

	format = read_format("bindery_buffer_free");
	start = find_field(format, "id", 0);
	find_field(format, "kind", start + sizeof(__u32));
	probes->rodata->buffer_offset = start;
	free(format);
}

static _Noreturn void fail_to(const char *action)
{
	if (errno == EPERM || errno == EACCES)
		errx(EXIT_UNAVAILABLE, "cannot %s: " NEEDS_PRIVILEGE, action);
	err(EXIT_FAILURE, "cannot %s (--verbose says more)", action);
}

static int on_sample(void *unused, void *event, size_t size)
{
	handler(event);
	return ++batch_count % BATCH_SIZE ? 0 : -EAGAIN;
}

void source_start(void (*on_event)(const struct event *event), uint32_t buffer_size,
		  bool is_verbose)
{
	if (!bindery_module())
		errx(EXIT_UNAVAILABLE, "the bindery module is not loaded; see 'binderctl doctor'");
	if (!is_verbose)
		libbpf_set_print(NULL);
	handler = on_event;

	probes = probes_bpf__open();
	if (!probes)
		fail_to("open the BPF programs");
	find_layout();
	if (access("/sys/kernel/btf/vmlinux", F_OK))
		errx(EXIT_UNAVAILABLE, "this kernel has no BTF (CONFIG_DEBUG_INFO_BTF); "
				       "ftrace and perf can still show the bindery events");
	if (bpf_map__set_max_entries(probes->maps.events, buffer_size) || probes_bpf__load(probes))
		fail_to("load the BPF programs");
	ring = ring_buffer__new(bpf_map__fd(probes->maps.events), on_sample, NULL, NULL);
	if (!ring)
		fail_to("map the ring buffer");
	if (probes_bpf__attach(probes))
		fail_to("attach to the tracepoints");
}

void source_poll(void)
{
	if (!ring_buffer__poll(ring, POLL_MS))
		ring_buffer__consume(ring);
}

uint64_t source_stop(void)
{
	uint64_t dropped;

	/* First, so that no call is seen to start and then missed when it ends. */
	bpf_link__destroy(probes->links.on_send);
	probes->links.on_send = NULL;
	probes_bpf__detach(probes);
	while (ring_buffer__consume(ring) == -EAGAIN)
		continue;
	dropped = probes->bss->dropped;
	ring_buffer__free(ring);
	probes_bpf__destroy(probes);
	return dropped;
}
