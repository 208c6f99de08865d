// SPDX-License-Identifier: MIT
#include <bindery/aidl.h>
#include <tools/binderctl/binderctl.h>
#include <tools/binderctl/values.h>

#include "codec.h"

/* A value to write. With no node, it is what a field with no default starts as. */
struct slot {
	const char *path;
	const struct aidl_type *type;
	const struct node *node;
};

static void write_slot(bnd_parcel *parcel, struct slot slot);

static _Noreturn void refuse(struct slot slot, const char *wanted)
{
	if (slot.node && slot.node->text)
		fail(EXIT_USAGE, "%s takes %s, not '%s'", slot.path, wanted,
		     escaped(slot.node->text));
	fail(EXIT_USAGE, "%s takes %s", slot.path, wanted);
}

static const char *text_of(struct slot slot, const char *if_absent)
{
	const char *text = slot.node ? slot.node->text : if_absent;

	if (!text)
		refuse(slot, aidl_format(arena, "one %s", slot.type->name));
	return text;
}

static void write_as(bnd_parcel *parcel, struct slot slot, const char *type, const char *text)
{
	const char *wanted = write_argument(parcel, type, text);

	if (wanted)
		refuse(slot, wanted);
}

static int64_t integer_of(struct slot slot)
{
	static const uint8_t widths[] = {
		[AIDL_BYTE] = 8, [AIDL_INT] = 32, [AIDL_LONG] = 64, [AIDL_CHAR] = 16
	};
	const struct aidl_decl *decl = slot.type->decl;
	const unsigned int width = widths[aidl_wire_kind(slot.type)];
	const char *text = text_of(slot, "0");
	const struct aidl_member *named = decl ? aidl_find(&decl->constant_names, text) : NULL;
	struct aidl_text choices = { 0 };
	uint64_t bits;

	if (named)
		return named->value.integer;
	if (parse_bits(text, width, &bits))
		return (int64_t)bits;
	aidl_for_each(enumerator, decl ? decl->constants : NULL)
		aidl_appendf(arena, &choices, "%s%s", enumerator->name,
			     enumerator->next ? ", " : " or ");
	refuse(slot, aidl_format(arena, "%.600san integer of %u bits", choices.data ?: "", width));
}

/* Digits without quotes are its number. */
static uint16_t char_of(struct slot slot)
{
	BND_AUTO_PARCEL *parcel = bnd_parcel_new(NULL);
	const char *text = text_of(slot, "0");
	const uint16_t *units;
	int64_t number;
	size_t length;

	if ((!slot.node || slot.node->form != NODE_STRING) &&
	    parse_integer(text, 0, UINT16_MAX, &number))
		return number;
	if (bnd_write_string(parcel, text) || bnd_read_string16(parcel, &units, &length) ||
	    length != 1)
		refuse(slot, "one character, or its number");
	return *units;
}

static void write_array(bnd_parcel *parcel, struct slot slot)
{
	const struct aidl_type *type = slot.type;
	const struct node *node = slot.node ? slot.node->first : NULL;
	const size_t count = slot.node ? slot.node->count : type->length;
	int8_t *bytes =
		aidl_wire_kind(type->item) == AIDL_BYTE ? aidl_allocate(arena, count) : NULL;

	if (slot.node && slot.node->form != NODE_LIST)
		refuse(slot, "a list, as in [1, 2]");
	if (type->fixed && count != type->length)
		refuse(slot, aidl_format(arena, "%zu items", type->length));
	bnd_write_count(parcel, (ssize_t)count);
	for (size_t i = 0; i < count; i++, node = node ? node->next : NULL) {
		const struct slot item = { aidl_format(arena, "%.200s[%zu]", slot.path, i),
					   type->item, node };

		if (bytes)
			bytes[i] = (int8_t)integer_of(item);
		else
			write_slot(parcel, item);
	}
	if (bytes)
		bnd_write_raw(parcel, bytes, count);
}

/* By name. */
static struct aidl_table given_fields(struct slot slot)
{
	const struct aidl_decl *decl = slot.type->decl;
	struct aidl_table given = { 0 };

	if (slot.node && slot.node->form != NODE_RECORD)
		refuse(slot, aidl_format(arena, "the fields of %s, as in {%s%s}", decl->name,
					 decl->members ? decl->members->name : "",
					 decl->members ? ": ..." : ""));
	aidl_for_each(node, slot.node ? slot.node->first : NULL) {
		if (!aidl_find(&decl->member_names, node->key))
			fail(EXIT_USAGE, "%s: %s has no field '%s'", slot.path, decl->name,
			     escaped(node->key));
		if (aidl_add(arena, &given, node->key, node))
			fail(EXIT_USAGE, "%s: '%s' is given twice", slot.path, node->key);
	}
	return given;
}

static void write_holder(bnd_parcel *parcel, struct slot slot, bool is_vintf)
{
	const struct node *held = slot.node && slot.node->count == 1 ? slot.node->first : NULL;
	const struct aidl_decl *decl = held && held->key ? find_definition(held->key) : NULL;
	struct bnd_holder holder = { 0 };

	if (decl && (decl->kind == AIDL_PARCELABLE || decl->kind == AIDL_UNION)) {
		const struct aidl_type type = { .kind = decl->kind,
						.decl = (struct aidl_decl *)decl };

		holder = (struct bnd_holder){ (char *)decl->full_name, bnd_parcel_new(NULL),
					      decl->is_vintf };
		write_slot(holder.contents, (struct slot){ slot.path, &type, held });
	} else if (slot.node) {
		refuse(slot, "null, or a parcelable whose AIDL is given, as in {a.b.Type: {...}}");
	}
	require(bnd_write_holder(parcel, &holder, is_vintf), slot.path);
	bnd_parcel_free(holder.contents);
}

static bool is_null(const struct node *node)
{
	return !node || (node->form == NODE_LITERAL && !strcmp(node->text, "null"));
}

static void write_field(bnd_parcel *parcel, const char *path, const struct aidl_member *field,
			const struct node *node)
{
	struct slot slot = { aidl_format(arena, "%.200s.%s", path, field->name), field->type,
			     node };

	if (!node && field->expression)
		slot.node = node_of_constant(field->type, &field->value);
	if (field->type->kind != AIDL_HOLDER) {
		write_slot(parcel, slot);
		return;
	}
	slot.node = is_null(node) ? NULL : node;
	write_holder(parcel, slot, field->owner->is_vintf);
}

static void write_parcelable(bnd_parcel *parcel, struct slot slot)
{
	const struct aidl_table given = given_fields(slot);
	size_t start;

	bnd_write_parcelable_begin(parcel, &start);
	aidl_for_each(field, slot.type->decl->members)
		write_field(parcel, slot.path, field, aidl_find(&given, field->name));
	bnd_write_parcelable_end(parcel, start);
}

static void write_union(bnd_parcel *parcel, struct slot slot)
{
	const struct aidl_table given = given_fields(slot);
	const struct aidl_member *member = slot.type->decl->members;
	int32_t tag = 0;

	if (given.count > 1)
		refuse(slot, "only one member, since it is a union");
	for (; given.count && !aidl_find(&given, member->name); member = member->next)
		tag++;
	bnd_write_bool(parcel, true);
	bnd_write_int32(parcel, tag);
	write_field(parcel, slot.path, member, aidl_find(&given, member->name));
}

static void write_null(bnd_parcel *parcel, enum aidl_kind kind)
{
	if (kind == AIDL_BINDER || kind == AIDL_INTERFACE)
		bnd_write_binder(parcel, NULL);
	else
		bnd_write_int32(parcel, kind == AIDL_STRING || kind == AIDL_ARRAY ? -1 : 0);
}

/* A file's name, or &N for a descriptor that was inherited. */
static void write_descriptor(bnd_parcel *parcel, struct slot slot)
{
	const char *text = text_of(slot, NULL);

	if (!slot.type->is_bare) {
		bnd_write_bool(parcel, true);
		bnd_write_bool(parcel, false);
	}
	write_as(parcel, slot, *text == '&' ? "nfd" : "fd", text + (*text == '&'));
}

static void write_slot(bnd_parcel *parcel, struct slot slot)
{
	const enum aidl_kind kind = aidl_wire_kind(slot.type);

	if (slot.type->is_nullable && is_null(slot.node) && kind != AIDL_FOREIGN) {
		write_null(parcel, kind);
		return;
	}
	if (slot.node && is_null(slot.node) && kind != AIDL_FOREIGN)
		fail(EXIT_USAGE, "%s is not @nullable", slot.path);

	switch (kind) {
	case AIDL_BOOLEAN:
		write_as(parcel, slot, "bool", text_of(slot, "false"));
		break;
	case AIDL_BYTE:
		bnd_write_byte(parcel, (int8_t)integer_of(slot));
		break;
	case AIDL_CHAR:
		bnd_write_char(parcel, char_of(slot));
		break;
	case AIDL_INT:
		bnd_write_int32(parcel, (int32_t)integer_of(slot));
		break;
	case AIDL_LONG:
		bnd_write_int64(parcel, integer_of(slot));
		break;
	case AIDL_FLOAT:
	case AIDL_DOUBLE:
		write_as(parcel, slot, kind == AIDL_FLOAT ? "f" : "d", text_of(slot, "0"));
		break;
	case AIDL_STRING:
		write_as(parcel, slot, "s16", text_of(slot, ""));
		break;
	case AIDL_BINDER:
	case AIDL_INTERFACE:
		write_as(parcel, slot, "binder", text_of(slot, NULL));
		break;
	case AIDL_FD:
		write_descriptor(parcel, slot);
		break;
	case AIDL_ARRAY:
		write_array(parcel, slot);
		break;
	case AIDL_PARCELABLE:
		write_parcelable(parcel, slot);
		break;
	case AIDL_UNION:
		write_union(parcel, slot);
		break;
	default:
		fail(EXIT_USAGE, "%s: AIDL does not say how to write a %s", slot.path,
		     slot.type->name);
	}
}

void encode(bnd_parcel *parcel, const struct aidl_member *member, const struct node *node)
{
	write_slot(parcel, (struct slot){ member->name, member->type, node });
}
