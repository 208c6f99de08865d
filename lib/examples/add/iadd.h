/* SPDX-License-Identifier: MIT */
#ifndef IADD_H
#define IADD_H

#include <bindery/bindery.h>

BND_DECLARE_INTERFACE(iadd)
{
	bnd_status (*add)(struct iadd * self, int32_t a, int32_t b, int32_t * sum);
};

#endif
