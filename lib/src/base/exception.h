/* SPDX-License-Identifier: MIT */
/* The exception behind a thread's latest failure. */
#ifndef BND_BASE_EXCEPTION_H
#define BND_BASE_EXCEPTION_H

#include <bindery/status.h>

/* Records a failure that is due to this exception, and returns the nearest status. */
bnd_status bnd_record_exception(int32_t code, int32_t service_error, const char *message);
void bnd_forget_exception(void);

#endif /* BND_BASE_EXCEPTION_H */
