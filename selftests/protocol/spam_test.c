// SPDX-License-Identifier: GPL-2.0
/* BINDER_ENABLE_ONEWAY_SPAM_DETECTION: who is suspected of a flood, and who is told. */
#include "selftests/support/test.h"

static void detect_spam(const struct endpoint *client, uint32_t enable)
{
	CHECK_EQ(0, endpoint_ioctl(client, BINDER_ENABLE_ONEWAY_SPAM_DETECTION, &enable));
}

/* Suspicion starts when less than a tenth of the buffer is left for oneway calls. */
static size_t unsuspected_space(const struct endpoint *server)
{
	return server->map_size / 2 - (server->map_size / 10 + 8) / 8 * 8;
}

PAIR_TEST(a_flooder_is_told_once_until_the_queue_drains)
{
	detect_spam(client, 1);
	for (int flood = 0; flood < 2; flood++) {
		post_zeroes(client, handle, unsuspected_space(server));
		send_zeroes(client, handle, TF_ONE_WAY, 64);
		expect_return(client, BR_ONEWAY_SPAM_SUSPECT);
		post_zeroes(client, handle, 64);
		for (int i = 0; i < 3; i++)
			serve_call(server);
	}
}

PAIR_TEST(a_flooder_that_did_not_ask_is_not_told)
{
	detect_spam(server, 1);
	detect_spam(client, 1);
	detect_spam(client, 0);
	post_zeroes(client, handle, unsuspected_space(server));
	post_zeroes(client, handle, 64);
}

static void flood_manager(const struct peer *parent, void *manager)
{
	struct endpoint *client = endpoint_open();

	post_zeroes(client, 0, unsuspected_space(manager));
}

TEST(a_bystander_is_suspected_only_beyond_50_calls)
{
	struct endpoint *client = endpoint_open();
	const struct peer flooder = peer_start(flood_manager, broker());
	int warnings = 0;

	peer_join(&flooder);
	detect_spam(client, 1);
	for (int i = 0; i < 50; i++)
		post_zeroes(client, 0, 64);
	/* Whether the in-tree driver counts the call in hand depends on where it is placed. */
	for (int i = 0; i < 2; i++) {
		send_zeroes(client, 0, TF_ONE_WAY, 64);
		warnings += next_return(client).code == BR_ONEWAY_SPAM_SUSPECT;
	}
	ASSERT_EQ(1, warnings);
}

TEST_HARNESS_MAIN
