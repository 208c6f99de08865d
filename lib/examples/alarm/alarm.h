/* SPDX-License-Identifier: MIT */
/* A service that answers after as many milliseconds as it is asked to. Both sides run on libuv. */
#ifndef ALARM_H
#define ALARM_H

#include <uv.h>

#include "example/IAlarm.h"

#define ALARM_SERVICE "alarm"

void check(bnd_status status);
/* Has libuv's default loop serve the default context, and runs it for good. */
_Noreturn void run_loop(void);

#endif /* ALARM_H */
