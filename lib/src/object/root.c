// SPDX-License-Identifier: MIT
/* The object that a context starts from, usually its service manager. */
#include <bindery/binder.h>

#include "base/error.h"
#include "object/context.h"

bnd_status bnd_context_object(bnd_context *context, bnd_binder **object)
{
	*object = NULL;
	return bnd_context_resolve(&context) ?:
					       bnd_transport_of(context)->get_root(context, object);
}

bnd_status bnd_context_become_manager(bnd_context *context, bnd_binder *object)
{
	bnd_status status = bnd_context_resolve(&context);

	if (status)
		return status;
	if (!bnd_local_binder(object))
		return bnd_fail(BND_BAD_VALUE, 0, "a context manager must be a local object");
	return bnd_transport_of(context)->set_root(context, object);
}
