/* SPDX-License-Identifier: MIT */
/* Calling a local object. Its handler runs on this thread, and a deadline cannot interrupt it. */
#ifndef BND_OBJECT_LOCAL_CALL_H
#define BND_OBJECT_LOCAL_CALL_H

#include "object/transport.h"

bnd_status bnd_local_call(bnd_binder *local, const struct bnd_request *request, bnd_parcel **reply);
void bnd_local_start(bnd_binder *local, const struct bnd_request *request);

#endif /* BND_OBJECT_LOCAL_CALL_H */
