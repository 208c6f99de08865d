/* SPDX-License-Identifier: MIT */
/* Calls in both directions: the client hands the camera an interface of its own to call back. */
#ifndef ICAMERA_H
#define ICAMERA_H

#include <bindery/bindery.h>

BND_DECLARE_INTERFACE(ilistener)
{
	bnd_status (*on_frame)(struct ilistener * self, int32_t number); /* oneway */
};

BND_DECLARE_INTERFACE(icamera)
{
	bnd_status (*capture)(struct icamera * self, struct ilistener * listener, int32_t frames);
};

#endif
