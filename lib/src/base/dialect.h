/* SPDX-License-Identifier: MIT */
/* The Android releases that the library speaks, and the names that they go by. */
#ifndef BND_BASE_DIALECT_H
#define BND_BASE_DIALECT_H

#include <bindery/context.h>

/* What is spoken when no release is named and no service manager shows one. */
#define BND_FALLBACK_DIALECT BND_ANDROID_16

/* Checks @wanted, or reads the environment if that is the default. Gives the default if neither names one. */
bnd_status bnd_dialect_choose(enum bnd_dialect wanted, enum bnd_dialect *named);

/* As $BINDERY_ANDROID spells it; NULL if there is no such. */
static inline const char *bnd_dialect_name(enum bnd_dialect dialect)
{
	switch (dialect) {
	case BND_ANDROID_11:
		return "11";
	case BND_ANDROID_12:
		return "12";
	case BND_ANDROID_13:
		return "13";
	case BND_ANDROID_14:
		return "14";
	case BND_ANDROID_15:
		return "15";
	case BND_ANDROID_15_R6:
		return "15r6";
	case BND_ANDROID_15_R20:
		return "15r20";
	case BND_ANDROID_16:
		return "16";
	default:
		return NULL;
	}
}

#endif /* BND_BASE_DIALECT_H */
