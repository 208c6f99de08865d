/* SPDX-License-Identifier: MIT */
/* The Android releases that the library speaks. */
#ifndef BND_BASE_DIALECT_H
#define BND_BASE_DIALECT_H

#include <bindery/context.h>

/* Checks @wanted, or reads the environment if that is the default. */
bnd_status bnd_dialect_choose(enum bnd_dialect wanted, enum bnd_dialect *dialect);

#endif /* BND_BASE_DIALECT_H */
