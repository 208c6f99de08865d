// SPDX-License-Identifier: MIT
#include <bindery/aidl.h>
#include <ctype.h>
#include <inttypes.h>
#include <tools/binderctl/binderctl.h>
#include <tools/binderctl/values.h>

#include "codec.h"

/* Each has a parcel of its own, whose depth is counted from zero. */
#define MAX_HOLDER_DEPTH 8

static struct node *read_value(bnd_parcel *parcel, const struct aidl_member *member,
			       const struct aidl_type *type);

static void check(bnd_status status, const struct aidl_member *member)
{
	if (status)
		fail(EXIT_FAILURE, "the reply does not match the AIDL at '%s': %s", member->name,
		     bnd_error_message(status));
}

static struct node *null_node(const struct aidl_member *member, const struct aidl_type *type)
{
	check(bnd_aidl_require(NULL, type->is_nullable, "it"), member);
	return node_new(NODE_LITERAL, "null");
}

static struct node *read_as(bnd_parcel *parcel, const struct aidl_member *member,
			    const struct aidl_type *type, const char *spelling)
{
	bool is_number = type->kind == AIDL_FLOAT || type->kind == AIDL_DOUBLE, is_literal;
	struct node *node;
	char *text;

	check(read_as_text(parcel, spelling, &text, &is_literal), member);
	node = node_new(is_literal ? NODE_LITERAL :
			is_number  ? NODE_WORD :
				     NODE_STRING,
			aidl_format(arena, "%s", text));
	free(text);
	return is_literal && !aidl_is_scalar(type) ? null_node(member, type) : node;
}

static struct node *integer_node(const struct aidl_type *type, int64_t number)
{
	aidl_for_each(enumerator, type->decl ? type->decl->constants : NULL)
		if (enumerator->value.integer == number)
			return node_new(NODE_WORD, enumerator->name);
	if (type->kind == AIDL_CHAR && isascii(number) && isprint((int)number))
		return node_new(NODE_STRING, aidl_format(arena, "%c", (int)number));
	return node_new(NODE_LITERAL, aidl_format(arena, "%" PRId64, number));
}

static struct node *read_integer(bnd_parcel *parcel, const struct aidl_member *member,
				 const struct aidl_type *type)
{
	const enum aidl_kind kind = aidl_wire_kind(type);
	int64_t wide;
	int32_t word;

	if (kind == AIDL_LONG) {
		check(bnd_read_int64(parcel, &wide), member);
		return integer_node(type, wide);
	}
	check(bnd_read_int32(parcel, &word), member);
	return integer_node(type, kind == AIDL_BYTE ? (int8_t)word :
				  kind == AIDL_CHAR ? (uint16_t)word :
						      word);
}

static struct node *read_array(bnd_parcel *parcel, const struct aidl_member *member,
			       const struct aidl_type *type)
{
	const struct aidl_type *item = type->item;
	struct node *list = node_new(NODE_LIST, NULL);
	const void *bytes = NULL;
	ssize_t count;

	check(aidl_wire_kind(item) == AIDL_BYTE ? bnd_read_bytes(parcel, &bytes, &count) :
						  bnd_read_count(parcel, &count),
	      member);
	if (count == BND_NULL_ARRAY)
		return null_node(member, type);
	if (type->fixed)
		check(bnd_aidl_check_count(count, type->length), member);
	for (ssize_t i = 0; i < count; i++)
		node_add(list, NULL,
			 !bytes	    ? read_value(parcel, member, item) :
			 item->decl ? integer_node(item, ((const int8_t *)bytes)[i]) :
				      integer_node(item, ((const uint8_t *)bytes)[i]));
	return list;
}

/* Fields that an older service did not send are left out. */
static struct node *read_fields(bnd_parcel *parcel, const struct aidl_member *member,
				const struct aidl_decl *decl)
{
	const struct aidl_member *field = decl->members;
	struct node *record = node_new(NODE_RECORD, NULL);
	size_t end, *sized = decl->kind == AIDL_UNION ? NULL : &end;
	int32_t tag = 0;

	check(bnd_aidl_read_begin(parcel, sized), member);
	if (sized) {
		for (; field && bnd_parcelable_has_more(parcel, end); field = field->next)
			node_add(record, field->name, decode(parcel, field));
	} else {
		check(bnd_aidl_read_tag(parcel, decl->name, (int32_t)decl->member_names.count,
					&tag),
		      member);
		while (tag--)
			field = field->next;
		node_add(record, field->name, decode(parcel, field));
	}
	check(bnd_aidl_read_end(parcel, sized, BND_OK), member);
	return record;
}

/* What it holds is shown by field if its AIDL can be found, and otherwise by name alone. */
static struct node *read_holder(bnd_parcel *parcel, const struct aidl_member *member)
{
	static unsigned int depth;
	const struct aidl_decl *decl;
	struct bnd_holder holder;
	struct node *node;

	check(bnd_read_holder(parcel, &holder, member->owner->is_vintf), member);
	if (!holder.type)
		return node_new(NODE_LITERAL, "null");
	decl = ++depth <= MAX_HOLDER_DEPTH ? find_definition(holder.type) : NULL;
	if (decl && (decl->kind == AIDL_PARCELABLE || decl->kind == AIDL_UNION))
		node = node_add(node_new(NODE_RECORD, NULL), decl->full_name,
				read_fields(holder.contents, member, decl));
	else
		node = node_new(NODE_STRING, aidl_format(arena, "%s", holder.type));
	depth--;
	bnd_holder_free(&holder);
	return node;
}

/* Passes the word that says so if it is null, and otherwise stays where it is. */
static bool is_null(bnd_parcel *parcel, const struct aidl_member *member)
{
	size_t position = bnd_parcel_position(parcel);
	bool is_there;

	check(bnd_read_bool(parcel, &is_there), member);
	if (is_there)
		bnd_parcel_seek(parcel, position);
	return !is_there;
}

static struct node *read_descriptor(bnd_parcel *parcel, const struct aidl_member *member,
				    const struct aidl_type *type)
{
	BND_AUTO_PARCEL *bare = bnd_parcel_new(NULL);
	int fd;

	check(type->is_bare ? bnd_read_fd(parcel, &fd) : bnd_read_parcel_fd(parcel, &fd), member);
	if (fd < 0)
		return null_node(member, type);
	bnd_write_fd(bare, fd);
	close(fd);
	return read_as(bare, member, type, "fd");
}

static struct node *read_value(bnd_parcel *parcel, const struct aidl_member *member,
			       const struct aidl_type *type)
{
	switch (type->kind) {
	case AIDL_BOOLEAN:
		return read_as(parcel, member, type, "bool");
	case AIDL_FLOAT:
		return read_as(parcel, member, type, "f");
	case AIDL_DOUBLE:
		return read_as(parcel, member, type, "d");
	case AIDL_STRING:
		return read_as(parcel, member, type, "s16");
	case AIDL_BINDER:
	case AIDL_INTERFACE:
		return read_as(parcel, member, type, "binder");
	case AIDL_FD:
		return read_descriptor(parcel, member, type);
	case AIDL_ARRAY:
		return read_array(parcel, member, type);
	case AIDL_HOLDER:
		return read_holder(parcel, member);
	case AIDL_PARCELABLE:
	case AIDL_UNION:
		return is_null(parcel, member) ? null_node(member, type) :
						 read_fields(parcel, member, type->decl);
	case AIDL_FOREIGN:
		fail(EXIT_FAILURE,
		     "the call was made, but AIDL does not say how to read the %s in '%s'",
		     type->name, member->name);
	default:
		return read_integer(parcel, member, type);
	}
}

struct node *decode(bnd_parcel *parcel, const struct aidl_member *member)
{
	return read_value(parcel, member, member->type);
}
