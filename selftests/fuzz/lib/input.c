// SPDX-License-Identifier: GPL-2.0
#include "input.h"

#include <assert.h>
#include <sanitizer/asan_interface.h>
#include <unistd.h>

#include "kernel/kernel.h"
#include "parcel/parcel.h"

uint8_t take_byte(struct input *input)
{
	if (!input->size)
		return 0;
	input->size--;
	return *input->bytes++;
}

enum bnd_dialect take_dialect(struct input *input)
{
	static const enum bnd_dialect dialects[] = {
		BND_ANDROID_11, BND_ANDROID_12,	   BND_ANDROID_13,     BND_ANDROID_14,
		BND_ANDROID_15, BND_ANDROID_15_R6, BND_ANDROID_15_R20, BND_ANDROID_16,
	};

	return dialects[take_byte(input) % (sizeof(dialects) / sizeof(dialects[0]))];
}

bnd_parcel *parcel_begin(enum bnd_dialect dialect)
{
	const struct bnd_format format = { .transport = &bnd_kernel_transport, .dialect = dialect };
	bnd_parcel *parcel = bnd_parcel_in_format(format);

	assert(parcel);
	return parcel;
}

static void add_raw(bnd_parcel *parcel, struct input *input, size_t size)
{
	uint8_t bytes[UINT8_MAX];

	for (size_t i = 0; i < size; i++)
		bytes[i] = take_byte(input);
	bnd_write_raw(parcel, bytes, size);
}

/* The same object twice running, or else a new one that only the parcel holds. */
static void add_binder(bnd_parcel *parcel, bool is_new)
{
	static const struct bnd_class class = { .size = sizeof(class), .descriptor = "fuzz" };
	static bnd_binder *last;

	if (is_new || !last) {
		bnd_binder_unref(last);
		last = bnd_binder_new(&class, NULL);
	}
	bnd_write_binder(parcel, last);
}

void parcel_fill(bnd_parcel *parcel, struct input *input)
{
	static const char *const names[] = { "a", "b", "a/b", "", NULL, "\xf0\x9f\x93\x96" };
	uint8_t kind;

	while ((kind = take_byte(input) % 8)) {
		const uint8_t value = take_byte(input);

		if (kind == 1)
			bnd_write_string(parcel, names[value % (sizeof(names) / sizeof(names[0]))]);
		else if (kind == 2)
			add_binder(parcel, value % 2);
		else if (kind == 3 && parcel->object_count < 16)
			bnd_write_fd(parcel, STDERR_FILENO);
		else if (kind < 6)
			bnd_write_int32(parcel, (int8_t)value);
		else
			add_raw(parcel, input, kind == 6 ? 4 : value);
	}
	assert(!bnd_parcel_status(parcel));
	if (parcel->data)
		__asan_poison_memory_region(parcel->data + parcel->size,
					    parcel->capacity - parcel->size);
}

void parcel_end(bnd_parcel *parcel)
{
	__asan_unpoison_memory_region(parcel->data, parcel->capacity);
	bnd_parcel_free(parcel);
}
