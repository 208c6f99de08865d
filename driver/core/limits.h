/* SPDX-License-Identifier: GPL-2.0 */
/* How much one process can make the kernel hold. Each limit is a module parameter. */
#ifndef BINDERY_LIMITS_H
#define BINDERY_LIMITS_H

struct bindery_limits {
	unsigned int nodes;
	unsigned int handles;
	unsigned int watches;
	unsigned int threads;
	unsigned int files;
	unsigned int oneway;
	unsigned int unread;
	unsigned int nesting;
	unsigned int in_flight;
	unsigned int devices;
};

extern struct bindery_limits bindery_limits;

#endif /* BINDERY_LIMITS_H */
