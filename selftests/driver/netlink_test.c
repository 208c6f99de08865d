// SPDX-License-Identifier: GPL-2.0
/* The generic netlink report. */

#include <linux/genetlink.h>
#include <selftests/support/test.h>
#include <sys/socket.h>
#include <uapi/binder_netlink.h>

struct message {
	struct nlmsghdr header;
	struct genlmsghdr generic;
	uint8_t attributes[2048];
};

/* Returns the payload of the attribute of that type, or NULL. */
static const void *find(const void *attributes, size_t size, int type)
{
	for (size_t offset = 0; offset < size;) {
		const struct nlattr *attribute =
			(const void *)((const uint8_t *)attributes + offset);

		if ((attribute->nla_type & NLA_TYPE_MASK) == type)
			return attribute + 1;
		offset += NLA_ALIGN(attribute->nla_len);
	}
	return NULL;
}

static const void *find_in(const struct message *message, int type)
{
	return find(message->attributes, message->header.nlmsg_len - NLMSG_LENGTH(GENL_HDRLEN),
		    type);
}

static const void *find_nested(const void *payload, int type)
{
	CHECK(payload);
	return find(payload, ((const struct nlattr *)payload)[-1].nla_len - NLA_HDRLEN, type);
}

static uint32_t number(const struct message *message, int type)
{
	const uint32_t *value = find_in(message, type);

	CHECK(value);
	return *value;
}

static int subscribe(void)
{
	const struct nlattr name = { NLA_HDRLEN + sizeof(BINDER_FAMILY_NAME),
				     CTRL_ATTR_FAMILY_NAME };
	struct message message = {
		.header = { NLMSG_LENGTH(GENL_HDRLEN + NLA_ALIGN(name.nla_len)), GENL_ID_CTRL,
			    NLM_F_REQUEST, 0, 0 },
		.generic.cmd = CTRL_CMD_GETFAMILY,
	};
	int listener = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK, NETLINK_GENERIC);
	const void *group;

	memcpy(message.attributes, &name, sizeof(name));
	memcpy(message.attributes + NLA_HDRLEN, BINDER_FAMILY_NAME, sizeof(BINDER_FAMILY_NAME));
	CHECK(send(listener, &message, message.header.nlmsg_len, 0) > 0);
	CHECK(recv(listener, &message, sizeof(message), 0) > 0);

	group = find_nested(find_in(&message, CTRL_ATTR_MCAST_GROUPS), 1);
	CHECK(!strcmp(find_nested(group, CTRL_ATTR_MCAST_GRP_NAME), BINDER_MCGRP_REPORT));
	CHECK(!setsockopt(listener, SOL_NETLINK, NETLINK_ADD_MEMBERSHIP,
			  find_nested(group, CTRL_ATTR_MCAST_GRP_ID), sizeof(uint32_t)));
	return listener;
}

PAIR_TEST(only_a_failure_is_reported)
{
	int listener = subscribe();
	struct message report;

	round_trip(client, handle, server);
	EXPECT_EQ(EAGAIN, error_of(recv(listener, &report, sizeof(report), 0)));

	send_zeroes(client, handle, TF_ONE_WAY, DEFAULT_MAP_SIZE);
	ASSERT_LT(0, recv(listener, &report, sizeof(report), 0));
	EXPECT_EQ(BINDER_CMD_REPORT, report.generic.cmd);
	EXPECT_STREQ("binder", find_in(&report, BINDER_A_REPORT_CONTEXT));
	CHECK_EQ(BR_FAILED_REPLY, number(&report, BINDER_A_REPORT_ERROR));
	CHECK_EQ(getpid(), number(&report, BINDER_A_REPORT_FROM_PID));
	CHECK_EQ(getpid(), number(&report, BINDER_A_REPORT_TO_PID));
	CHECK_EQ(TF_ONE_WAY, number(&report, BINDER_A_REPORT_FLAGS));
	CHECK_EQ(DEFAULT_MAP_SIZE, number(&report, BINDER_A_REPORT_DATA_SIZE));
	CHECK(!find_in(&report, BINDER_A_REPORT_TO_TID));
	CHECK(!find_in(&report, BINDER_A_REPORT_IS_REPLY));
}

PAIR_TEST(a_failed_reply_is_marked)
{
	int listener = subscribe();
	struct message report;

	send_call(client, handle, NULL);
	expect_call(server);
	endpoint_close(client);
	post_reply(server, NULL);
	ASSERT_LT(0, recv(listener, &report, sizeof(report), 0));
	CHECK_EQ(BR_DEAD_REPLY, number(&report, BINDER_A_REPORT_ERROR));
	CHECK(find_in(&report, BINDER_A_REPORT_IS_REPLY));
}

TEST(a_oneway_call_to_a_frozen_process_is_reported)
{
	struct endpoint *client = endpoint_open(), *server = endpoint_open();
	struct binder_freeze_info freeze = { .pid = getpid(), .enable = 1 };
	uint32_t handle = introduce(client, server, SERVICE);
	int listener = subscribe();
	struct message report;

	ASSERT_EQ(0, endpoint_ioctl(client, BINDER_FREEZE, &freeze));
	send_transaction(client, handle, 77, TF_ONE_WAY, NULL);
	ASSERT_LT(0, recv(listener, &report, sizeof(report), 0));
	CHECK_EQ(BR_TRANSACTION_PENDING_FROZEN, number(&report, BINDER_A_REPORT_ERROR));
	CHECK_EQ(77, number(&report, BINDER_A_REPORT_CODE));
}

TEST_HARNESS_MAIN
