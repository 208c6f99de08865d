// SPDX-License-Identifier: GPL-2.0
/* The sender's security label, for nodes that ask for it. */
#include <fcntl.h>

#include "selftests/support/test.h"

#define ASKS_FOR_LABELS (DEFAULT_NODE_FLAGS | FLAT_BINDER_FLAG_TXN_SECURITY_CTX)

static const char *read_label(const char *path)
{
	static char label[256];
	const int fd = open(path, O_RDONLY | O_CLOEXEC);
	const ssize_t length = read(fd, label, sizeof(label) - 1);

	close(fd);
	label[length > 0 ? length : 0] = '\0';
	label[strcspn(label, "\n")] = '\0';
	return length > 0 ? label : NULL;
}

/* What the security module calls this process, or NULL if none does. */
static const char *own_label(void)
{
	return read_label("/proc/self/attr/current");
}

/* The in-tree driver asks for a credential's label, which AppArmor does not give. */
static bool calls_fail(void)
{
	return BY_DRIVER(false, !own_label() || read_label("/proc/self/attr/apparmor/current"));
}

/* Expects a call with this process's label, or a plain call where there is no label to give. */
static struct binder_transaction_data expect_labelled_call(struct endpoint *server)
{
	const char *label = own_label();
	struct binder_transaction_data_secctx call;

	if (!label)
		return expect_call(server);
	call = expect_return(server, BR_TRANSACTION_SEC_CTX).labelled;
	CHECK(call.secctx >=
	      call.transaction_data.data.ptr.offsets + call.transaction_data.offsets_size);
	CHECK(call.secctx + strlen(label) < address_of(server->map) + server->map_size);
	CHECK_EQ(0, strcmp(label, pointer_at(call.secctx)));
	return call.transaction_data;
}

/* Whether the call just sent is on its way. If not, it must have failed cleanly. */
static bool was_accepted(struct endpoint *client, struct endpoint *server)
{
	if (!calls_fail())
		return true;
	expect_return(client, BR_FAILED_REPLY);
	expect_nothing(server);
	return false;
}

TEST(a_manager_that_asks_can_be_called)
{
	struct endpoint *manager = endpoint_open_foreign(DEFAULT_DEVICE, PAGE_BYTES);
	struct endpoint *client = endpoint_open();

	TH_LOG("label: %s", own_label() ?: "none");
	become_manager(manager, &(struct flat_binder_object){ .flags = ASKS_FOR_LABELS });
	send_call(client, 0, NULL);
	if (!was_accepted(client, manager))
		return;
	ASSERT_EQ(getpid(), expect_labelled_call(manager).sender_pid);
	post_reply(manager, NULL);
	finish_call(client);
}

PAIR_TEST(only_the_node_that_asked_gets_it)
{
	const uint32_t asking = introduce_with_flags(client, server, SERVICE + 1, ASKS_FOR_LABELS);
	struct binder_transaction_data call;

	round_trip(client, handle, server);
	send_transaction(client, asking, 0, TF_ONE_WAY, NULL);
	if (!was_accepted(client, server))
		return;
	expect_return(client, BR_TRANSACTION_COMPLETE);
	call = expect_labelled_call(server);
	free_buffer(server, &call);
	expect_buffer_empty(client, handle, server);
}

PAIR_TEST(buffer_objects_cannot_reach_it)
{
	const uint32_t asking = introduce_with_flags(client, server, SERVICE + 1, ASKS_FOR_LABELS);
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	parcel_add_buffer(&parcel, "a forged label.", 16, NO_PARENT, 0);
	send_call(client, asking, &parcel);
	if (!was_accepted(client, server))
		return;
	call = expect_labelled_call(server);
	ASSERT_STREQ("a forged label.",
		     pointer_at(received_object(&call, 0, BINDER_TYPE_PTR).buffer.buffer));
	post_reply(server, NULL);
	finish_call(client);

	parcel.buffers_size = 8;
	send_call(client, asking, &parcel);
	expect_failure(client, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_BUFFERS_OVERFLOW);
}

TEST_HARNESS_MAIN
