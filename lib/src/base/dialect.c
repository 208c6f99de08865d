// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "base/dialect.h"
#include "base/error.h"

static const struct {
	const char *name;
	enum bnd_dialect dialect;
} dialects[] = {
	{ "11", BND_ANDROID_11 },	 { "12", BND_ANDROID_12 }, { "13", BND_ANDROID_13 },
	{ "14", BND_ANDROID_14 },	 { "15", BND_ANDROID_15 }, { "15r6", BND_ANDROID_15_R6 },
	{ "15r20", BND_ANDROID_15_R20 }, { "16", BND_ANDROID_16 },
};

#define DIALECTS (sizeof(dialects) / sizeof(dialects[0]))

bnd_status bnd_dialect_parse(const char *name, enum bnd_dialect *dialect)
{
	for (size_t i = 0; name && i < DIALECTS; i++) {
		if (!strcmp(name, dialects[i].name)) {
			*dialect = dialects[i].dialect;
			return BND_OK;
		}
	}
	return bnd_fail(BND_BAD_VALUE, 0,
			"'%s' is not an Android release: use 11 to 16, 15r6 or 15r20",
			name ? name : "");
}

bnd_status bnd_dialect_choose(enum bnd_dialect wanted, enum bnd_dialect *dialect)
{
	const char *name = secure_getenv("BINDERY_ANDROID");

	if (!wanted)
		return bnd_dialect_parse(name && *name ? name : "16", dialect);
	for (size_t i = 0; i < DIALECTS; i++)
		if (dialects[i].dialect == wanted)
			return bnd_dialect_parse(dialects[i].name, dialect);
	return bnd_fail(BND_BAD_VALUE, 0, "%d is not a dialect", wanted);
}
