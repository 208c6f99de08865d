// SPDX-License-Identifier: GPL-2.0
/* Any reads, in any order, of any parcel. What a read points at must lie within the data. */
#include <assert.h>
#include <sanitizer/asan_interface.h>
#include <stdlib.h>
#include <unistd.h>

#include "input.h"
#include "parcel/parcel.h"

static void check_span(const void *start, size_t size)
{
	assert(!start || !__asan_region_is_poisoned((void *)start, size));
}

static void read_text(bnd_parcel *parcel, uint8_t choice)
{
	struct bnd_exception exception = { 0 };
	const uint16_t *units = NULL;
	char *text = NULL, **strings;
	const char *bytes = NULL;
	size_t length;

	switch (choice % 7) {
	case 0:
		assert(!bnd_read_string(parcel, &text) == !!text);
		break;
	case 1:
		bnd_read_nullable_string(parcel, &text);
		break;
	case 2:
		if (!bnd_read_string16(parcel, &units, &length))
			assert(!units || !units[length]);
		break;
	case 3:
		if (!bnd_read_string8(parcel, &bytes, &length))
			assert(!bytes || !bytes[length]);
		break;
	case 4:
		if (!bnd_read_strings(parcel, &strings, &length))
			bnd_names_free(strings);
		break;
	case 5:
		bnd_read_token(parcel, "a");
		break;
	default:
		bnd_read_exception(parcel, &exception);
		free(exception.message);
	}

	/* Whatever was accepted must be text that can be sent on. */
	if (text) {
		BND_AUTO_PARCEL *copy = parcel_begin(BND_ANDROID_16);

		assert(!bnd_write_string(copy, text));
	}
	free(text);
}

static void read_sequence(bnd_parcel *parcel, uint8_t choice)
{
	const void *bytes = NULL;
	void *items = NULL;
	ssize_t count;

	switch (choice % 4) {
	case 0:
		bnd_read_array(parcel, choice / 4 % (BND_DOUBLE + 1), &items, &count);
		free(items);
		break;
	case 1:
		if (!bnd_read_bytes(parcel, &bytes, &count) && count > 0)
			check_span(bytes, count);
		break;
	case 2:
		if (!bnd_read_raw(parcel, &bytes, choice / 4))
			check_span(bytes, choice / 4);
		break;
	default:
		if (!bnd_read_count(parcel, &count))
			assert(count <= (ssize_t)bnd_parcel_size(parcel));
	}
}

static void read_object(bnd_parcel *parcel, uint8_t choice)
{
	const enum bnd_object_kind kind = bnd_parcel_peek(parcel);
	bnd_binder *binder = NULL;
	int fd = -1;

	if (choice % 4 == 0)
		bnd_read_binder(parcel, &binder);
	else if (choice % 4 == 1)
		bnd_read_nullable_binder(parcel, &binder);
	else if (choice % 4 == 2)
		assert(bnd_read_fd(parcel, &fd) || kind == BND_FD_OBJECT);
	else
		bnd_read_parcel_fd(parcel, &fd);

	/* Plain data must never pass for an object. */
	assert(!binder || kind == BND_BINDER_OBJECT);
	bnd_binder_unref(binder);
	assert(fd < 0 || !close(fd));
}

static void read_scalar(bnd_parcel *parcel, uint8_t choice)
{
	if (choice % 4 == 0)
		bnd_read_bool(parcel, &(bool){ 0 });
	else if (choice % 4 == 1)
		bnd_read_char(parcel, &(uint16_t){ 0 });
	else if (choice % 4 == 2)
		bnd_read_int64(parcel, &(int64_t){ 0 });
	else
		bnd_read_double(parcel, &(double){ 0 });
}

static void read_parcelable(bnd_parcel *parcel, uint8_t choice)
{
	bool is_present = true;
	size_t mark;

	if (bnd_read_parcelable_begin(parcel, &mark, choice % 2 ? &is_present : NULL) ||
	    !is_present)
		return;
	if (bnd_parcelable_has_more(parcel, mark))
		read_text(parcel, choice / 2);
	bnd_read_parcelable_end(parcel, mark);
}

static void seek(bnd_parcel *parcel, uint8_t choice)
{
	bnd_parcel_seek(parcel, 2 * choice);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	static void (*const readers[])(bnd_parcel * parcel, uint8_t choice) = {
		read_text, read_sequence, read_object, read_scalar, read_parcelable, seek,
	};
	struct input input = { bytes, size };
	bnd_parcel *parcel = parcel_begin(take_dialect(&input));

	parcel_fill(parcel, &input);
	while (input.size) {
		const size_t reader = take_byte(&input) % (sizeof(readers) / sizeof(readers[0]));

		readers[reader](parcel, take_byte(&input));
		assert(bnd_parcel_position(parcel) <= bnd_parcel_size(parcel));
	}
	parcel_end(parcel);
	return 0;
}
