/* SPDX-License-Identifier: GPL-2.0 */
/* The kselftest harness, for tests that can take over 30 seconds on a busy emulator. */
#ifndef DRIVER_SLOW_HARNESS_H
#define DRIVER_SLOW_HARNESS_H

#include <kselftest_harness.h>

#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 300

#endif /* DRIVER_SLOW_HARNESS_H */
