/* SPDX-License-Identifier: MIT */
/* One run of the compiler: memory that lasts until its end, and the first error, which ends it. */
#ifndef AIDL_BASE_RUN_H
#define AIDL_BASE_RUN_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define AIDL_PRINTF(index) __attribute__((format(printf, (index), (index) + 1)))
#define AIDL_COUNT(array) (sizeof(array) / sizeof((array)[0]))

struct aidl_run {
	void (*on_error)(const char *message); /* must not return */
	struct aidl_block *blocks;
};

/* A line of zero stands for the whole file, and a NULL path for no file. */
struct aidl_place {
	const char *path;
	unsigned int line;
	unsigned int column;
};

_Noreturn void aidl_fail(struct aidl_run *run, struct aidl_place place, const char *format, ...)
	AIDL_PRINTF(3);

/* Zeroed. */
void *aidl_allocate(struct aidl_run *run, size_t size);
#define aidl_new(run, type) ((type *)aidl_allocate(run, sizeof(type)))
void aidl_run_end(struct aidl_run *run);

char *aidl_copy(struct aidl_run *run, const char *text, size_t size);
char *aidl_format(struct aidl_run *run, const char *format, ...) AIDL_PRINTF(2);
char *aidl_vformat(struct aidl_run *run, const char *format, va_list arguments);

/* A string that grows. Once anything is added, a NUL follows it. */
struct aidl_text {
	char *data;
	size_t size;
	size_t capacity;
};

void aidl_append(struct aidl_run *run, struct aidl_text *text, const char *more, size_t size);
void aidl_appendf(struct aidl_run *run, struct aidl_text *text, const char *format, ...)
	AIDL_PRINTF(3);

#endif /* AIDL_BASE_RUN_H */
