// SPDX-License-Identifier: MIT
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "run.h"

/* AddressSanitizer sees an overrun only if each allocation is a block of its own. */
#ifdef __SANITIZE_ADDRESS__
#define BLOCK_SIZE 0
#else
#define BLOCK_SIZE 65536
#endif

struct aidl_block {
	struct aidl_block *next;
	size_t size;
	size_t used;
	_Alignas(int64_t) char data[];
};

void aidl_fail(struct aidl_run *run, struct aidl_place place, const char *format, ...)
{
	char reason[4096], message[2 * sizeof(reason) + 32];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(reason, sizeof(reason), format, arguments);
	va_end(arguments);
	if (place.line)
		snprintf(message, sizeof(message), "%.4096s:%u:%u: %s", place.path, place.line,
			 place.column, reason);
	else if (place.path)
		snprintf(message, sizeof(message), "%.4096s: %s", place.path, reason);
	run->on_error(place.line || place.path ? message : reason);
	abort();
}

void *aidl_allocate(struct aidl_run *run, size_t size)
{
	struct aidl_block *block = run->blocks;

	size = (size + sizeof(int64_t) - 1) & -sizeof(int64_t);
	if (!block || size > block->size - block->used) {
		size_t room = size > BLOCK_SIZE ? size : BLOCK_SIZE;

		block = calloc(1, sizeof(*block) + room);
		if (!block)
			aidl_fail(run, (struct aidl_place){ 0 }, "out of memory");
		block->size = room;
		block->next = run->blocks;
		run->blocks = block;
	}
	block->used += size;
	return block->data + block->used - size;
}

void aidl_run_end(struct aidl_run *run)
{
	while (run->blocks) {
		struct aidl_block *block = run->blocks;

		run->blocks = block->next;
		free(block);
	}
}

char *aidl_copy(struct aidl_run *run, const char *text, size_t size)
{
	return memcpy(aidl_allocate(run, size + 1), text, size);
}

char *aidl_vformat(struct aidl_run *run, const char *format, va_list arguments)
{
	char start[256], *text;
	va_list again;
	size_t size;

	va_copy(again, arguments);
	size = vsnprintf(start, sizeof(start), format, again);
	va_end(again);
	if (size < sizeof(start))
		return aidl_copy(run, start, size);
	text = aidl_allocate(run, size + 1);
	vsnprintf(text, size + 1, format, arguments);
	return text;
}

char *aidl_format(struct aidl_run *run, const char *format, ...)
{
	va_list arguments;
	char *text;

	va_start(arguments, format);
	text = aidl_vformat(run, format, arguments);
	va_end(arguments);
	return text;
}

void aidl_append(struct aidl_run *run, struct aidl_text *text, const char *more, size_t size)
{
	if (!text->data || size >= text->capacity - text->size) {
		const char *old = text->data;

		text->capacity = 2 * (text->size + size) + 32;
		text->data = aidl_allocate(run, text->capacity);
		if (old)
			memcpy(text->data, old, text->size);
	}
	memcpy(text->data + text->size, more, size);
	text->size += size;
	text->data[text->size] = '\0';
}

void aidl_appendf(struct aidl_run *run, struct aidl_text *text, const char *format, ...)
{
	va_list arguments;
	const char *more;

	va_start(arguments, format);
	more = aidl_vformat(run, format, arguments);
	va_end(arguments);
	aidl_append(run, text, more, strlen(more));
}
