// SPDX-License-Identifier: MIT
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "binderctl.h"
#include "values.h"

/* One value of a reply, as text. */
struct value {
	FILE *text;
	enum { LITERAL, WORDS, STRING } form; /* JSON quotes the last two, and people the last */
	bool is_exception;
};

static bnd_status read_i32(bnd_parcel *parcel, struct value *value)
{
	int32_t number;
	bnd_status status = bnd_read_int32(parcel, &number);

	fprintf(value->text, "%" PRId32, number);
	if (!options.json && (number < -9 || number > 9))
		fprintf(value->text, " (%#" PRIx32 ")", number);
	return status;
}

static bnd_status read_i64(bnd_parcel *parcel, struct value *value)
{
	int64_t number;
	bnd_status status = bnd_read_int64(parcel, &number);

	fprintf(value->text, "%" PRId64, number);
	return status;
}

/* With the fewest digits that read back as the same number. */
static void put_real(struct value *value, double number, bool is_float)
{
	char text[32];

	for (int digits = 6; digits <= 17; digits++) {
		snprintf(text, sizeof(text), "%.*g", digits, number);
		if ((is_float ? strtof(text, NULL) : strtod(text, NULL)) == number)
			break;
	}
	fputs(text, value->text);
	value->form = isfinite(number) ? LITERAL : WORDS;
}

static bnd_status read_float(bnd_parcel *parcel, struct value *value)
{
	float number;
	bnd_status status = bnd_read_float(parcel, &number);

	put_real(value, number, true);
	return status;
}

static bnd_status read_double(bnd_parcel *parcel, struct value *value)
{
	double number;
	bnd_status status = bnd_read_double(parcel, &number);

	put_real(value, number, false);
	return status;
}

static bnd_status read_bool(bnd_parcel *parcel, struct value *value)
{
	bool truth;
	bnd_status status = bnd_read_bool(parcel, &truth);

	fputs(truth ? "true" : "false", value->text);
	return status;
}

static void put_string(struct value *value, const char *text, size_t size)
{
	value->form = text ? STRING : LITERAL;
	fwrite(text ?: "null", 1, text ? size : strlen("null"), value->text);
}

static bnd_status read_s16(bnd_parcel *parcel, struct value *value)
{
	char *text;
	bnd_status status = bnd_read_nullable_string(parcel, &text);

	put_string(value, text, text ? strlen(text) : 0);
	free(text);
	return status;
}

static bnd_status read_s8(bnd_parcel *parcel, struct value *value)
{
	const char *text;
	size_t size;
	bnd_status status = bnd_read_string8(parcel, &text, &size);

	put_string(value, text, size);
	return status;
}

static bnd_status read_bytes(bnd_parcel *parcel, struct value *value)
{
	const void *bytes;
	ssize_t count;
	bnd_status status = bnd_read_bytes(parcel, &bytes, &count);

	put_string(value, count == BND_NULL_ARRAY ? NULL : "", 0);
	for (ssize_t i = 0; i < count; i++)
		fprintf(value->text, "%02x", ((const uint8_t *)bytes)[i]);
	return status;
}

static bnd_status read_binder(bnd_parcel *parcel, struct value *value)
{
	BND_AUTO_BINDER *binder = NULL;
	bnd_status status = bnd_read_nullable_binder(parcel, &binder);
	const char *descriptor = NULL;

	if (binder && bnd_get_descriptor(binder, &descriptor))
		descriptor = "";
	put_string(value, descriptor, descriptor ? strlen(descriptor) : 0);
	return status;
}

static bnd_status read_fd(bnd_parcel *parcel, struct value *value)
{
	char link[32], target[4096];
	ssize_t size;
	int fd;
	bnd_status status = bnd_read_fd(parcel, &fd);

	if (status)
		return status;
	snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);
	size = readlink(link, target, sizeof(target));
	put_string(value, target, size < 0 ? 0 : size);
	close(fd);
	return BND_OK;
}

static bnd_status read_status(bnd_parcel *parcel, struct value *value)
{
	static const char *const names[] = {
		"OK",
		"SECURITY",
		"BAD_PARCELABLE",
		"ILLEGAL_ARGUMENT",
		"NULL_POINTER",
		"ILLEGAL_STATE",
		"NETWORK_MAIN_THREAD",
		"UNSUPPORTED_OPERATION",
		"SERVICE_SPECIFIC",
		"PARCELABLE",
	};
	struct bnd_exception exception;
	bnd_status status = bnd_read_exception(parcel, &exception);

	if (exception.code <= 0 && exception.code >= BND_EX_PARCELABLE)
		fputs(names[-exception.code], value->text);
	else
		fprintf(value->text, "exception %" PRId32, exception.code);
	if (exception.code == BND_EX_SERVICE_SPECIFIC)
		fprintf(value->text, " %" PRId32, exception.service_error);
	if (exception.message)
		fprintf(value->text, ": %s", exception.message);
	free(exception.message);
	value->form = WORDS;
	value->is_exception = exception.code;
	return exception.code ? BND_OK : status;
}

static const struct reply_type {
	const char *name;
	bnd_status (*read)(bnd_parcel *parcel, struct value *value);
} types[] = {
	{ "status", read_status }, { "i32", read_i32 },	 { "i64", read_i64 },
	{ "f", read_float },	   { "d", read_double }, { "bool", read_bool },
	{ "s16", read_s16 },	   { "s8", read_s8 },	 { "bytes", read_bytes },
	{ "binder", read_binder }, { "fd", read_fd },
};

/* Takes the first type off a list, which becomes NULL after its last. */
static const struct reply_type *next_type(const char **list)
{
	const char *name = *list + strspn(*list, " ");
	size_t length = strcspn(name, ", ");
	const char *rest = name + length + strspn(name + length, " ");

	*list = *rest ? rest + (*rest == ',') : NULL;
	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (strlen(types[i].name) == length && !strncasecmp(name, types[i].name, length))
			return &types[i];
	fail(EXIT_USAGE, "--reply: '%s' does not start with a type; try --help", escaped(name));
}

void check_reply_types(const char *list)
{
	while (list)
		next_type(&list);
}

/* A parcel has no types but its objects'. One character would be too like two small integers. */
static const char *guess_type(bnd_parcel *reply)
{
	size_t position = bnd_parcel_position(reply);
	bool is_string;
	char *text;

	if (bnd_parcel_peek(reply) == BND_BINDER_OBJECT)
		return "binder";
	if (bnd_parcel_peek(reply) == BND_FD_OBJECT)
		return "fd";
	is_string = !bnd_read_string(reply, &text) && strlen(text) > 1;
	free(text);
	bnd_parcel_seek(reply, position);
	return is_string ? "s16" : "i32";
}

/* Gives @text even if it fails. */
static bnd_status read_value(bnd_parcel *parcel, const struct reply_type *type, struct value *value,
			     char **text, size_t *size)
{
	bnd_status status;

	*value = (struct value){ .text = require_memory(open_memstream(text, size)) };
	status = type->read(parcel, value);
	return fclose(value->text) ? BND_NO_MEMORY : status;
}

bnd_status read_as_text(bnd_parcel *parcel, const char *type, char **text, bool *is_literal)
{
	struct value value;
	size_t size;
	bnd_status status = read_value(parcel, next_type(&type), &value, text, &size);

	*is_literal = value.form == LITERAL;
	return status;
}

/* False if it was an exception. */
static bool print_value(bnd_parcel *reply, const struct reply_type *type)
{
	size_t position = bnd_parcel_position(reply), size;
	char *text;
	struct value value;
	bnd_status status = read_value(reply, type, &value, &text, &size);

	if (status)
		fail(EXIT_FAILURE, "the reply has no %s at byte %zu: %s", type->name, position,
		     bnd_error_message(status));

	if (options.json) {
		json_open(options.json, NULL, '{');
		json_string(options.json, "type", type->name);
		if (value.form == LITERAL)
			json_literal(options.json, "value", "%s", text);
		else
			json_text(options.json, "value", text, size);
		json_close(options.json, '}');
	} else {
		printf("%s %s", type->name, value.form == STRING ? "\"" : "");
		put_escaped(stdout, text, size, ESCAPE_INLINE);
		puts(value.form == STRING ? "\"" : "");
	}
	free(text);
	return !value.is_exception;
}

bool print_reply(bnd_parcel *reply, const char *list)
{
	while (list || bnd_parcel_position(reply) + sizeof(int32_t) <= bnd_parcel_size(reply)) {
		if (!list)
			list = guess_type(reply);
		if (!print_value(reply, next_type(&list)))
			return false;
	}
	return true;
}
