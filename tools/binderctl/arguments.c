// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "binderctl.h"
#include "values.h"

static bool write_i32(bnd_parcel *parcel, const char *text)
{
	uint64_t bits;

	return parse_bits(text, 32, &bits) && !bnd_write_int32(parcel, (int32_t)bits);
}

static bool write_i64(bnd_parcel *parcel, const char *text)
{
	uint64_t bits;

	return parse_bits(text, 64, &bits) && !bnd_write_int64(parcel, (int64_t)bits);
}

/* A number that would turn into infinity or zero does not fit. */
static bool parse_real(const char *text, double *value)
{
	char *end;

	errno = 0;
	*value = strtod(text, &end);
	return end != text && !*end && !(errno && (isinf(*value) || *value == 0));
}

static bool write_float(bnd_parcel *parcel, const char *text)
{
	double value;

	return parse_real(text, &value) && (isinf(value) || !isinf((float)value)) &&
	       (value == 0 || (float)value != 0) && !bnd_write_float(parcel, (float)value);
}

static bool write_double(bnd_parcel *parcel, const char *text)
{
	double value;

	return parse_real(text, &value) && !bnd_write_double(parcel, value);
}

static bool write_bool(bnd_parcel *parcel, const char *text)
{
	bool value = !strcasecmp(text, "true");

	return (value || !strcasecmp(text, "false")) && !bnd_write_bool(parcel, value);
}

static bool write_s16(bnd_parcel *parcel, const char *text)
{
	return !bnd_write_string(parcel, text);
}

static bool write_s8(bnd_parcel *parcel, const char *text)
{
	return !bnd_write_string8(parcel, text, strlen(text));
}

/* As hex dumps and C print them: a group of bytes may follow a separator, and 0x. */
static bool write_bytes(bnd_parcel *parcel, const char *text)
{
	uint8_t *bytes = require_memory(malloc(strlen(text) / 2 + 1));
	bool is_valid = true;
	ssize_t count = 0;

	while (is_valid && *(text += strspn(text, " \n:,"))) {
		size_t digits;

		text += strncasecmp(text, "0x", 2) ? 0 : 2;
		digits = strspn(text, "0123456789abcdefABCDEF");
		is_valid = digits && digits % 2 == 0;
		for (; is_valid && digits; digits -= 2, text += 2)
			bytes[count++] = strtol((const char[]){ text[0], text[1], '\0' }, NULL, 16);
	}
	is_valid = is_valid && !bnd_write_array(parcel, BND_BYTE, bytes, count);
	free(bytes);
	return is_valid;
}

static bool write_null(bnd_parcel *parcel, const char *unused)
{
	return !bnd_write_binder(parcel, NULL);
}

static bool write_binder(bnd_parcel *parcel, const char *name)
{
	BND_AUTO_BINDER *service = find_service(name);

	return !bnd_write_binder(parcel, service);
}

static bool write_file(bnd_parcel *parcel, const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		fail(EXIT_FAILURE, "cannot open %s: %m", escaped(path));
	require(bnd_write_fd(parcel, fd), path);
	close(fd);
	return true;
}

/* Only what was inherited: our own descriptors, the binder device's among them, close on exec. */
static bool write_open_fd(bnd_parcel *parcel, const char *text)
{
	int64_t fd;

	return parse_integer(text, 0, INT_MAX, &fd) && !fcntl((int)fd, F_GETFD) &&
	       !bnd_write_fd(parcel, (int)fd);
}

static const struct argument_type {
	const char *name;
	bool (*write)(bnd_parcel *parcel, const char *text);
	const char *value; /* what it takes, if anything */
} types[] = {
	{ "i32", write_i32, "an integer from -2147483648 to 4294967295" },
	{ "i64", write_i64, "an integer from -9223372036854775808 to 18446744073709551615" },
	{ "f", write_float, "a number that fits a float" },
	{ "d", write_double, "a number that fits a double" },
	{ "bool", write_bool, "true or false" },
	{ "s16", write_s16, "text in UTF-8" },
	{ "s8", write_s8, "text" },
	{ "bytes", write_bytes, "pairs of hexadecimal digits" },
	{ "null", write_null, NULL },
	{ "binder", write_binder, "a service's name" },
	{ "fd", write_file, "a file's name" },
	{ "nfd", write_open_fd, "the number of an open descriptor" },
};

static const struct argument_type *find_type(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (!strcasecmp(name, types[i].name))
			return &types[i];
	return NULL;
}

bool takes_value(const char *type)
{
	const struct argument_type *found = find_type(type);

	return found && found->value;
}

const char *write_argument(bnd_parcel *parcel, const char *type, const char *value)
{
	const struct argument_type *found = find_type(type);

	return found->write(parcel, value) ? NULL : found->value;
}

void write_arguments(bnd_parcel *parcel, char **words)
{
	while (*words) {
		const struct argument_type *type = find_type(*words);
		const char *value;

		if (!type)
			fail(EXIT_USAGE,
			     "'%s' is not a type; each value follows its type, as in 'i32 5'; try --help",
			     escaped(*words));
		words++;
		value = type->value ? *words++ : "";
		if (!value)
			fail(EXIT_USAGE, "%s needs %s", type->name, type->value);
		if (!type->write(parcel, value))
			fail(EXIT_USAGE, "%s takes %s, not '%s'", type->name,
			     type->value ?: "nothing", escaped(value));
	}
}
