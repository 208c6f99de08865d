/* SPDX-License-Identifier: MIT */
/* An object for each client, which lives exactly as long as that client holds it. */
#ifndef ICOMPOSITOR_H
#define ICOMPOSITOR_H

#include <bindery/bindery.h>

BND_DECLARE_INTERFACE(iconnection)
{
	bnd_status (*create_surface)(struct iconnection * self, int32_t * id);
};

BND_DECLARE_INTERFACE(icompositor)
{
	bnd_status (*create_connection)(struct icompositor * self,
					struct iconnection * *connection);
};

#endif
