/* SPDX-License-Identifier: MIT */
/* Errors that have no caller to be returned to. */
#ifndef BND_BASE_LOG_H
#define BND_BASE_LOG_H

#include <bindery/status.h>

/* Logs what failed, followed by bnd_error_message(@status). Call it under no lock. */
void bnd_log(bnd_status status, const char *format, ...)
	__attribute__((format(printf, 2, 3), cold));

#endif /* BND_BASE_LOG_H */
