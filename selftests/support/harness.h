/* SPDX-License-Identifier: GPL-2.0 */
/* The kselftest harness, with a time limit that suits an emulated guest. */
#ifndef SUPPORT_HARNESS_H
#define SUPPORT_HARNESS_H

#include <kselftest_harness.h>

#include "os/check.h"

/* A wait that fails says what it was for, so it should be the first to run out. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT (3 * PATIENCE_SECONDS)

#endif /* SUPPORT_HARNESS_H */
