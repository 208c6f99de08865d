// SPDX-License-Identifier: GPL-2.0
#include "watch.h"

#include "broker.h"
#include "calls.h"
#include "commands.h"
#include "returns.h"
#include "selftests/support/os/check.h"

const struct watch_kind death_watch = {
	.request = BC_REQUEST_DEATH_NOTIFICATION,
	.clear = BC_CLEAR_DEATH_NOTIFICATION,
	.done = BC_DEAD_BINDER_DONE,
	.cleared = BR_CLEAR_DEATH_NOTIFICATION_DONE,
};

const struct watch_kind freeze_watch = {
	.request = BC_REQUEST_FREEZE_NOTIFICATION,
	.clear = BC_CLEAR_FREEZE_NOTIFICATION,
	.done = BC_FREEZE_NOTIFICATION_DONE,
	.cleared = BR_CLEAR_FREEZE_NOTIFICATION_DONE,
};

static void expect_freeze_notice(struct endpoint *watcher, bool frozen)
{
	const struct binder_frozen_state_info info =
		expect_return(watcher, BR_FROZEN_BINDER).frozen;

	CHECK_EQ(WATCH_COOKIE, info.cookie);
	CHECK_EQ(frozen, info.is_frozen);
	CHECK_EQ(0, info.reserved);
}

void play_watch_script(const struct watch_kind *kind, const char *script, struct endpoint *watcher,
		       uint32_t handle, struct endpoint *owner)
{
	const struct binder_handle_cookie watch = { handle, WATCH_COOKIE };
	const binder_uintptr_t cookie = WATCH_COOKIE;

	for (; *script; script++) {
		const int error = *script == '!' ? EINVAL : 0;

		if (error)
			script++;
		switch (*script) {
		case 'r':
			CHECK_EQ(error, try_command(watcher, kind->request, &watch));
			break;
		case 'c':
			CHECK_EQ(error, try_command(watcher, kind->clear, &watch));
			break;
		case 'd':
			CHECK_EQ(error, try_command(watcher, kind->done, &cookie));
			break;
		case 'D':
			expect_cookie(watcher, BR_DEAD_BINDER, cookie);
			break;
		case 'F':
		case 'T':
			expect_freeze_notice(watcher, *script == 'F');
			break;
		case 'C':
			expect_cookie(watcher, kind->cleared, cookie);
			break;
		case '.':
			expect_nothing(watcher);
			break;
		case 'x':
			drop_handle(watcher, handle);
			break;
		case 'k':
			close_and_wait(owner);
			break;
		case 'f':
		case 't':
			CHECK_EQ(0, try_freeze(broker(), owner->pid, *script == 'f', 0));
			break;
		default:
			FAIL("no step is called %c", *script);
		}
	}
}
