/* SPDX-License-Identifier: MIT */
/* A server with one thread and its own event loop, which hands out a file descriptor. */
#ifndef IJOURNAL_H
#define IJOURNAL_H

#include <bindery/bindery.h>

BND_DECLARE_INTERFACE(ijournal)
{
	/* What is written to @fd goes into the journal. The caller closes it. */
	bnd_status (*open_stream)(struct ijournal * self, int *fd);
};

#endif
