// SPDX-License-Identifier: MIT
/*
 * ParcelableHolder. On the wire it is a word of 1, its stability and a length; then, unless that is
 * zero, a name and a parcelable without its own word of 1. In memory the contents have that word.
 */
#include <bindery/aidl.h>

#include "base/error.h"
#include "object/marshal.h"
#include "object/transport.h"

static bnd_status copy_object(bnd_parcel *to, bnd_parcel *from)
{
	BND_AUTO_BINDER *binder = NULL;

	switch (bnd_parcel_peek(from)) {
	case BND_BINDER_OBJECT:
		return bnd_read_nullable_binder(from, &binder) ?: bnd_write_binder(to, binder);
	case BND_FD_OBJECT:
		return bnd_write_fd(to, from->format.transport->read_fd(from));
	default:
		return bnd_fail(BND_BAD_TYPE, 0, "a holder has an object of an unknown kind");
	}
}

/* Appends all from the read position up to @end, with references and descriptors of its own. */
static bnd_status copy_part(bnd_parcel *to, bnd_parcel *from, size_t end)
{
	bnd_status status = BND_OK;

	while (!status && from->position < end) {
		size_t index, stop = end, size;
		const void *bytes;

		if (bnd_parcel_is_at_object(from, &index)) {
			status = copy_object(to, from);
			continue;
		}
		if (index < from->object_count && from->offsets[index] > from->position &&
		    from->offsets[index] < end)
			stop = from->offsets[index];
		size = stop - from->position;
		status = bnd_read_raw(from, &bytes, size) ?: bnd_write_raw(to, bytes, size);
	}
	if (!status && from->position != end)
		return bnd_fail(BND_BAD_VALUE, 0, "a holder's contents run past its end");
	return status;
}

static bnd_status write_contents(bnd_parcel *parcel, const struct bnd_holder *holder, bool is_vintf)
{
	/* A copy has its own position, so that threads can write one value at once. */
	bnd_parcel contents = *holder->contents;

	if (is_vintf && !holder->is_vintf)
		return bnd_fail(BND_BAD_VALUE, 0, "%s is not @VintfStability, but its holder is",
				holder->type);
	if (contents.format.transport != parcel->format.transport &&
	    (contents.object_count || contents.may_have_binders))
		return bnd_fail(BND_BAD_VALUE, 0, "a holder was filled for another transport");
	contents.position = sizeof(int32_t);
	parcel->may_have_binders |= contents.may_have_binders;
	return bnd_write_string(parcel, holder->type) ?:
							copy_part(parcel, &contents, contents.size);
}

bnd_status bnd_write_holder(bnd_parcel *parcel, const struct bnd_holder *holder, bool is_vintf)
{
	const int32_t words[] = { 1, is_vintf, 0 };
	bnd_status status = bnd_write_raw(parcel, words, sizeof(words));
	size_t start = bnd_parcel_size(parcel);
	int32_t length;

	if (status || !holder->type)
		return status;
	status = write_contents(parcel, holder, is_vintf);
	if (status)
		return bnd_parcel_spoil(parcel, status);
	length = (int32_t)(parcel->size - start);
	memcpy(parcel->data + start - sizeof(length), &length, sizeof(length));
	return BND_OK;
}

static bnd_status read_contents(bnd_parcel *parcel, struct bnd_holder *holder, size_t end)
{
	holder->contents = bnd_parcel_in_format(parcel->format);
	if (!holder->contents)
		return bnd_fail_plainly(BND_NO_MEMORY);
	holder->contents->is_sensitive = parcel->is_sensitive;
	holder->contents->may_have_binders = parcel->source || parcel->may_have_binders;
	return bnd_read_string(parcel, &holder->type)	      ?:
		       bnd_write_bool(holder->contents, true) ?:
		       copy_part(holder->contents, parcel, end);
}

bnd_status bnd_read_holder(bnd_parcel *parcel, struct bnd_holder *holder, bool is_vintf)
{
	int32_t words[3];
	const void *bytes;
	bnd_status status = bnd_read_raw(parcel, &bytes, sizeof(words));

	*holder = (struct bnd_holder){ .is_vintf = is_vintf };
	if (status)
		return status;
	memcpy(words, bytes, sizeof(words));
	if (!words[0])
		return bnd_fail(BND_UNEXPECTED_NULL, 0, "a holder is null");
	if (words[1] != is_vintf)
		return bnd_fail(BND_BAD_VALUE, 0, "a holder has the stability %d", words[1]);
	if (words[2] < 0 || words[2] % 4 || (size_t)words[2] > parcel->size - parcel->position)
		return bnd_fail(BND_BAD_VALUE, 0, "a holder has the length %d", words[2]);
	status = words[2] ? read_contents(parcel, holder, parcel->position + words[2]) : BND_OK;
	if (status)
		bnd_holder_free(holder);
	return status;
}
