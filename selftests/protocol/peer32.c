// SPDX-License-Identifier: GPL-2.0
/* The 32-bit side of mixed_test: serves one call, and answers with what it found there. */
#include <unistd.h>

#include "selftests/support/os/check.h"
#include "selftests/support/raw/broker.h"
#include "selftests/support/raw/calls.h"
#include "selftests/support/raw/returns.h"

int main(void)
{
	struct endpoint *server = endpoint_open();
	struct binder_transaction_data call;
	struct parcel answer = { 0 };
	const binder_uintptr_t *root;

	publish(server, WIDE_SERVICE, DEFAULT_NODE_FLAGS);
	call = expect_call(server);
	CHECK_EQ(WIDE_SERVICE, call.target.ptr);
	CHECK_EQ(cookie_of(WIDE_SERVICE), call.cookie);
	CHECK_EQ(getppid(), call.sender_pid);
	root = pointer_at(received_object(&call, 2, BINDER_TYPE_PTR).buffer.buffer);
	/* The fix-up replaces all 64 bits of the sender's pointer. */
	CHECK_EQ(0, *root >> 32);

	parcel_add_u64(&answer, sizeof(void *));
	parcel_add_handle(&answer, BINDER_TYPE_HANDLE, received_handle(&call, 0));
	parcel_add_fd(&answer, received_fd(&call, 1));
	parcel_add_buffer(&answer, root, sizeof(*root), NO_PARENT, 0);
	parcel_add_buffer(&answer, pointer_at(*root), 6, 2, 0);
	post_reply(server, &answer);
	return 0;
}
