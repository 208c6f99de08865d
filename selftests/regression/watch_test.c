// SPDX-License-Identifier: GPL-2.0
/* Either side of a death or freeze watch exits, with the watch in each of its states. */
#include "selftests/support/test.h"

/*
 * The watcher also holds a witness's object, whose release shows that its exit ran to the end.
 * A watch that is left behind shows when the module unloads.
 */
static void exit_after(const struct watch_kind *kind, const char *script)
{
	for (int owner_first = 0; owner_first < 2; owner_first++) {
		struct endpoint *owner = endpoint_open_foreign(DEFAULT_DEVICE, PAGE_BYTES);
		struct endpoint *watcher = endpoint_open(), *witness = endpoint_open();
		const uint32_t handle = introduce(watcher, owner, SERVICE);
		const bool owner_lives = !strchr(script, 'k');

		introduce(watcher, witness, CALLBACK);
		play_watch_script(kind, script, watcher, handle, owner);
		if (owner_lives && owner_first)
			close_and_wait(owner);
		close_and_wait(watcher);
		expect_released(witness, CALLBACK);
		if (owner_lives && !owner_first) {
			play_watch_script(kind, "tf", NULL, 0, owner);
			expect_released(owner, SERVICE);
		}
	}
}

TEST(freeze)
{
	static const char *const states[] = { "r",   "rT",   "rTd",  "rTf",  "rTdf", "rc",
					      "rTc", "rTfc", "rTcd", "rTcr", "rTcx", "kr" };

	for (size_t i = 0; i < ARRAY_SIZE(states); i++)
		exit_after(&freeze_watch, states[i]);
}

TEST(death)
{
	static const char *const states[] = { "r",    "rc",  "rcr",  "rk",    "rkD",
					      "rkDd", "rkc", "rkDc", "rkDcd", "rkDcx" };

	for (size_t i = 0; i < ARRAY_SIZE(states); i++)
		exit_after(&death_watch, states[i]);
}

TEST_HARNESS_MAIN
