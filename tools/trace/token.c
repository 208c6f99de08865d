// SPDX-License-Identifier: MIT
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "event.h"
#include "token.h"

/* Descriptors are ASCII; any other unit becomes '?'. One that outruns the head is cut. */
static bool read_string16(const uint8_t *head, size_t size, size_t offset, char *out,
			  size_t capacity)
{
	uint32_t length;
	size_t count = 0;

	if (offset + sizeof(length) > size)
		return false;
	memcpy(&length, head + offset, sizeof(length));
	for (offset += sizeof(length); offset + 2 <= size && count + 1 < capacity; offset += 2) {
		uint16_t unit;

		memcpy(&unit, head + offset, sizeof(unit));
		out[count] = (char)(unit < 0x80 ? unit : '?');
		if (!unit)
			return count && count == length;
		count++;
	}
	out[count] = '\0';
	return size == HEAD_SIZE && length >= count && length <= UINT8_MAX;
}

void read_descriptor(const uint8_t *head, size_t size, char *descriptor, size_t capacity)
{
	const char *text = (const char *)head;
	size_t length = strnlen(text, size);

	/* Android 11 and later have three words before it, Android 10 two, and older ones one. */
	for (size_t words = 3; words; words--)
		if (read_string16(head, size, words * sizeof(uint32_t), descriptor, capacity))
			return;
	/* HIDL starts with a C string, such as "android.hidl.base@1.0::IBase". */
	snprintf(descriptor, capacity, "%.*s", memmem(text, length, "::", 2) ? (int)length : 0,
		 text);
}
