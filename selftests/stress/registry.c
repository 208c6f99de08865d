// SPDX-License-Identifier: GPL-2.0
#include "registry.h"

#include "board.h"
#include "selftests/support/raw/calls.h"

void run_registry(struct endpoint *endpoint)
{
	struct entry {
		uint32_t id, handle;
	} entries[ACTORS] = { 0 };

	for (;;) {
		const struct binder_transaction_data call = expect_call(endpoint);
		struct entry *entry = &entries[SLOT_OF(call.code)];
		struct parcel reply = { 0 };

		if (call.offsets_size) {
			if (entry->id)
				drop_handle(endpoint, entry->handle);
			*entry = (struct entry){ call.code, keep_handle(endpoint, &call, 0) };
		} else if (entry->id) {
			parcel_add_u64(&reply, entry->id);
			parcel_add_handle(&reply, BINDER_TYPE_HANDLE, entry->handle);
		}
		free_buffer(endpoint, &call);
		post_reply(endpoint, &reply);
	}
}
