/* SPDX-License-Identifier: MIT */
/* Received parcels, which are read where the driver put them. */
#ifndef BND_KERNEL_BUFFER_H
#define BND_KERNEL_BUFFER_H

#include "kernel/thread.h"

/* Takes over the buffer, even if it returns NULL. */
bnd_parcel *bnd_buffer_receive(struct bnd_thread *thread,
			       const struct binder_transaction_data *transaction, bool is_request);
/* Likewise, but a reply may be a status in place of a parcel. */
bnd_status bnd_buffer_receive_reply(struct bnd_thread *thread,
				    const struct binder_transaction_data *data, bnd_parcel **reply);

#endif /* BND_KERNEL_BUFFER_H */
