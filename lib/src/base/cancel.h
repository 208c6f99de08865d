/* SPDX-License-Identifier: MIT */
/* Keeping pthread_cancel() out of code that holds a lock or a resource. */
#ifndef BND_BASE_CANCEL_H
#define BND_BASE_CANCEL_H

#include <pthread.h>
#include <unistd.h>

/* Returns the state before. */
static inline int bnd_cancel_disable(void)
{
	int state;

	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
	return state;
}

static inline void bnd_cancel_restore(const int *state)
{
	pthread_setcancelstate(*state, NULL);
}

/* For the rest of the block. A request stays pending until the next cancellation point after it. */
#define BND_NO_CANCEL                                                            \
	__attribute__((cleanup(bnd_cancel_restore), unused)) const int cancel_ = \
		bnd_cancel_disable()

static inline void bnd_close(int fd)
{
	BND_NO_CANCEL;

	close(fd);
}

#endif /* BND_BASE_CANCEL_H */
