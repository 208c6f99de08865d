// SPDX-License-Identifier: MIT
/* How AIDL spells types, methods and numbers. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "passes.h"

static const char *const kind_names[] = {
	[AIDL_VOID] = "void",
	[AIDL_BOOLEAN] = "boolean",
	[AIDL_BYTE] = "byte",
	[AIDL_INT] = "int",
	[AIDL_LONG] = "long",
	[AIDL_CHAR] = "char",
	[AIDL_FLOAT] = "float",
	[AIDL_DOUBLE] = "double",
	[AIDL_ENUM] = "enum",
	[AIDL_STRING] = "String",
	[AIDL_BINDER] = "IBinder",
	[AIDL_FD] = "ParcelFileDescriptor",
	[AIDL_HOLDER] = "ParcelableHolder",
	[AIDL_INTERFACE] = "interface",
	[AIDL_PARCELABLE] = "parcelable",
	[AIDL_UNION] = "union",
	[AIDL_FOREIGN] = "parcelable",
	[AIDL_ARRAY] = "array",
};

const char *aidl_kind_name(enum aidl_kind kind)
{
	return kind_names[kind];
}

bool aidl_builtin(const char *name, enum aidl_kind *kind)
{
	if (aidl_is_among(name, " java.util.List java.util.Map android.os.IBinder"
				" android.os.ParcelFileDescriptor android.os.ParcelableHolder "))
		name = strrchr(name, '.') + 1;
	for (*kind = AIDL_VOID; *kind <= AIDL_HOLDER; ++*kind)
		if (!strcmp(name, kind_names[*kind]))
			return true;
	*kind = !strcmp(name, "List")			  ? AIDL_ARRAY :
		!strcmp(name, "FileDescriptor")		  ? AIDL_FD :
		aidl_is_among(name, " Map CharSequence ") ? AIDL_FOREIGN :
							    AIDL_VOID;
	return *kind != AIDL_VOID;
}

static void add_type(struct aidl_run *run, struct aidl_text *text, const struct aidl_type *type)
{
	const struct aidl_type *base = type;

	while (base->item && !base->is_list)
		base = base->item;
	aidl_appendf(run, text, "%s", base->name);
	aidl_for_each(argument, base->arguments) {
		aidl_appendf(run, text, argument == base->arguments ? "<" : ", ");
		add_type(run, text, argument);
	}
	if (base->arguments)
		aidl_appendf(run, text, ">");
	for (; type != base; type = type->item)
		aidl_appendf(run, text, type->fixed ? "[%zu]" : "[]", type->length);
}

const char *aidl_type_name(struct aidl_run *run, const struct aidl_type *type)
{
	struct aidl_text text = { 0 };

	if (type->is_nullable)
		aidl_appendf(run, &text, "@nullable ");
	add_type(run, &text, type);
	return text.data;
}

const char *aidl_signature(struct aidl_run *run, const struct aidl_member *method)
{
	struct aidl_text text = { 0 };

	aidl_appendf(run, &text, "%s%s %s(", method->is_oneway ? "oneway " : "",
		     aidl_type_name(run, method->type), method->name);
	aidl_for_each(parameter, method->parameters) {
		const struct aidl_type *type = parameter->type;
		bool has_choice = type->item || aidl_is_structured(type) || type->kind == AIDL_FD;

		aidl_appendf(run, &text, "%s%s %s%s",
			     parameter->direction == AIDL_INOUT ? "inout " :
			     parameter->direction == AIDL_OUT	? "out " :
			     has_choice				? "in " :
								  "",
			     aidl_type_name(run, type), parameter->name,
			     parameter->next ? ", " : "");
	}
	aidl_appendf(run, &text, ")");
	return text.data;
}

const char *aidl_real_text(struct aidl_run *run, double value, bool is_float)
{
	char text[40];

	if (is_float)
		value = (float)value;
	for (int digits = is_float ? 6 : 15; digits <= 17; digits++) {
		snprintf(text, sizeof(text), "%.*g", digits, value);
		if ((is_float ? strtof(text, NULL) : strtod(text, NULL)) == value)
			break;
	}
	return aidl_format(run, "%s%s", text, strpbrk(text, ".en") ? "" : ".0");
}
