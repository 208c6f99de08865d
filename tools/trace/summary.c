// SPDX-License-Identifier: MIT
#include <err.h>
#include <inttypes.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "output.h"

/* Bucket N counts latencies under 2^N microseconds. */
#define BUCKETS 40
#define BAR "########################################"
/* Peers choose the names and codes, so the methods past this many share one row. */
#define MAX_METHODS 4096

struct method {
	char interface[sizeof(((struct call *)NULL)->interface)];
	uint32_t code;
	uint64_t calls, errors, total_ns, max_ns;
	uint64_t histogram[BUCKETS];
};

static struct method methods[MAX_METHODS];
static size_t method_count;
static void *by_name;

static int compare_names(const void *first, const void *second)
{
	const struct method *a = first, *b = second;

	return strcmp(a->interface, b->interface) ?: (a->code > b->code) - (a->code < b->code);
}

static int compare_calls(const void *first, const void *second)
{
	const struct method *a = first, *b = second;

	return (a->calls < b->calls) - (a->calls > b->calls) ?: compare_names(a, b);
}

static struct method *method_of(const struct call *call)
{
	struct method key = { .code = call->code }, **found, *method;

	memcpy(key.interface, call->interface, sizeof(key.interface));
	found = tfind(&key, &by_name, compare_names);
	if (found)
		return *found;
	if (method_count == MAX_METHODS)
		return &methods[MAX_METHODS - 1];

	method = &methods[method_count++];
	*method = method_count < MAX_METHODS ? key : (struct method){ .interface = "(others)" };
	if (!tsearch(method, &by_name, compare_names))
		errx(EXIT_FAILURE, "out of memory");
	return method;
}

static uint64_t bucket_limit_ns(size_t bucket)
{
	return 1000ULL << bucket;
}

void summary_add(const struct call *call)
{
	struct method *method = method_of(call);
	uint64_t latency = time_in_all(call);
	size_t bucket = 0;

	while (bucket < BUCKETS - 1 && latency >= bucket_limit_ns(bucket))
		bucket++;
	method->histogram[bucket]++;
	method->calls++;
	method->errors += call->has_failed;
	method->total_ns += latency;
	if (latency > method->max_ns)
		method->max_ns = latency;
}

static void print_object(const struct method *method, struct json *json)
{
	json_open(json, NULL, '{');
	json_string(json, "interface", *method->interface ? method->interface : NULL);
	json_integer(json, "code", method->code);
	json_literal(json, "calls", "%" PRIu64, method->calls);
	json_literal(json, "errors", "%" PRIu64, method->errors);
	json_literal(json, "mean_ns", "%" PRIu64, method->total_ns / method->calls);
	json_literal(json, "max_ns", "%" PRIu64, method->max_ns);
	json_open(json, "histogram", '[');
	for (size_t i = 0; i < BUCKETS; i++)
		if (method->histogram[i])
			json_literal(json, NULL, "{\"under_ns\":%" PRIu64 ",\"calls\":%" PRIu64 "}",
				     bucket_limit_ns(i), method->histogram[i]);
	json_close(json, ']');
	json_close(json, '}');
}

static void print_text(const struct method *method)
{
	uint64_t shown = 0;

	printf("%s code=%s calls=%" PRIu64 " errors=%" PRIu64 " mean=%s max=%s\n",
	       *method->interface ? escaped(method->interface) : "-", code_name(method->code),
	       method->calls, method->errors, human_time(method->total_ns / method->calls),
	       human_time(method->max_ns));
	for (size_t i = 0; i < BUCKETS && shown < method->calls; i++) {
		uint64_t count = method->histogram[i];
		int width = (int)((count * strlen(BAR) + method->calls - 1) / method->calls);

		shown += count;
		if (shown)
			printf("  < %8s %8" PRIu64 "%s%.*s\n", human_time(bucket_limit_ns(i)),
			       count, count ? " " : "", width, BAR);
	}
}

void summary_print(struct json *json)
{
	qsort(methods, method_count, sizeof(*methods), compare_calls);
	for (size_t i = 0; i < method_count; i++) {
		if (json)
			print_object(&methods[i], json);
		else
			print_text(&methods[i]);
	}
}
