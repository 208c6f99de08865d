// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "base/dialect.h"
#include "base/error.h"

#define MAX_NAME_LENGTH 40

/* As squeeze() leaves them. */
static const struct release {
	enum bnd_dialect dialect;
	char api_level[3];
	char names[3][16];
} releases[] = {
	{ BND_ANDROID_11, "30", { "11", "r", "redvelvetcake" } },
	{ BND_ANDROID_12, "31", { "12", "s", "snowcone" } },
	{ BND_ANDROID_12, "32", { "12.1", "12l", "sv2" } },
	{ BND_ANDROID_13, "33", { "13", "t", "tiramisu" } },
	{ BND_ANDROID_14, "34", { "14", "u", "upsidedowncake" } },
	{ BND_ANDROID_15, "35", { "15", "v", "vanillaicecream" } },
	{ BND_ANDROID_16, "36", { "16", "baklava" } },
	{ BND_ANDROID_16, "37", { "17" } },
};

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

/* Lower case in any locale, and nothing between the words. Gives "" if @name is too long. */
static void squeeze(const char *name, char squeezed[MAX_NAME_LENGTH + 1])
{
	char last = '\0';

	for (name = strlen(name) <= MAX_NAME_LENGTH ? name : ""; *name; name++) {
		const bool is_gap = strchr(last ? " \t\r\n_-" : " \t", *name);

		if (!is_gap || (is_digit(last) && is_digit(name[1])))
			*squeezed++ = last =
				*name >= 'A' && *name <= 'Z' ? *name - 'A' + 'a' : *name;
	}
	*squeezed = '\0';
}

static bool cut_prefix(char *text, const char *prefix)
{
	size_t length = strlen(prefix);

	if (strncmp(text, prefix, length) != 0)
		return false;
	memmove(text, text + length, strlen(text + length) + 1);
	return true;
}

/* Leaves "15" of "15.0.0r20", and returns the 20; or 0 if there is no revision. */
static unsigned long cut_revision(char *text)
{
	char *mark = strrchr(text, 'r');
	unsigned long revision = 0;
	size_t length;

	if (mark && mark != text && mark[1] && !mark[1 + strspn(mark + 1, "0123456789")]) {
		revision = strtoul(mark + 1, NULL, 10);
		*mark = '\0';
	}
	while ((length = strlen(text)) > 2 && !strcmp(text + length - 2, ".0"))
		text[length - 2] = '\0';
	return revision;
}

/* Three of Android 15's later tags have the protocol of its earlier quarter. */
static enum bnd_dialect dialect_of_15(unsigned long revision)
{
	if (revision < 6)
		return BND_ANDROID_15;
	if (revision < 20 || revision == 24 || revision == 25 || revision == 31)
		return BND_ANDROID_15_R6;
	return BND_ANDROID_15_R20;
}

static bool is_called(const struct release *release, const char *text)
{
	for (size_t i = 0; i < sizeof(release->names) / sizeof(release->names[0]); i++)
		if (*text && !strcmp(release->names[i], text))
			return true;
	return false;
}

bnd_status bnd_dialect_parse(const char *name, enum bnd_dialect *dialect)
{
	char text[MAX_NAME_LENGTH + 1];
	unsigned long revision;
	bool is_level;

	squeeze(name ?: "", text);
	cut_prefix(text, "android");
	is_level = cut_prefix(text, "apilevel") || cut_prefix(text, "api");
	revision = cut_revision(text);
	for (size_t i = 0; i < sizeof(releases) / sizeof(releases[0]); i++) {
		const struct release *release = &releases[i];

		if (!strcmp(text, release->api_level) || (!is_level && is_called(release, text))) {
			*dialect = release->dialect == BND_ANDROID_15 ? dialect_of_15(revision) :
									release->dialect;
			return BND_OK;
		}
	}
	return bnd_fail(BND_BAD_VALUE, 0,
			"'%s' is not an Android release: use 11 to 17, an API level from 30 to 37, "
			"or a tag such as 15r20 or android-13.0.0_r84",
			name ?: "");
}

bnd_status bnd_dialect_choose(enum bnd_dialect wanted, enum bnd_dialect *named)
{
	const char *name = secure_getenv("BINDERY_ANDROID");

	*named = BND_ANDROID_DEFAULT;
	if (!wanted)
		return name && *name ? bnd_dialect_parse(name, named) : BND_OK;
	if (!bnd_dialect_name(wanted))
		return bnd_fail(BND_BAD_VALUE, 0, "%d is not a dialect", wanted);
	*named = wanted;
	return BND_OK;
}
