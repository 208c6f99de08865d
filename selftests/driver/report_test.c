// SPDX-License-Identifier: GPL-2.0
/* The state files in debugfs. */

#include <fcntl.h>
#include <regex.h>
#include <selftests/support/test.h>

#define REPORTS "/sys/kernel/debug/binder/"

static char text[1 << 16];

static const char *report(const char *name)
{
	char path[128];

	snprintf(path, sizeof(path), REPORTS "%s", name);
	read_file(path, text, sizeof(text));
	return text;
}

static const char *own_report(void)
{
	char name[32];

	snprintf(name, sizeof(name), "proc/%d", getpid());
	return report(name);
}

static __attribute__((format(printf, 2, 3))) bool has_line(const char *lines, const char *format,
							   ...)
{
	char pattern[256];
	va_list arguments;
	regex_t compiled;
	bool found;

	va_start(arguments, format);
	vsnprintf(pattern, sizeof(pattern), format, arguments);
	va_end(arguments);
	CHECK(!regcomp(&compiled, pattern, REG_EXTENDED | REG_NEWLINE | REG_NOSUB));
	found = !regexec(&compiled, lines, 0, NULL, 0);
	regfree(&compiled);
	return found;
}

/* These are the shapes that Android's libbinderdebug picks apart. */
PAIR_TEST(a_process_shows_its_threads_nodes_and_handles)
{
	command(server, BC_ENTER_LOOPER, NULL);
	own_report();
	EXPECT_TRUE(has_line(text, "^proc %d\ncontext binder$", getpid()));
	EXPECT_TRUE(has_line(text, "^  thread %d: l [02]2 need_return 0 tr 0$", getpid()));
	EXPECT_TRUE(has_line(text,
			     "^  node [0-9]+: u%016x c%016llx pri 0:19 hs 1 hw 1 ls 0 lw 0 "
			     "is 1 iw 1 tr 1 proc %d$",
			     SERVICE, (unsigned long long)cookie_of(SERVICE), getpid()));
	EXPECT_TRUE(has_line(text, "^  ref [0-9]+: desc %u node [0-9]+ s 1 w 1 d 0{16}$", handle));

	endpoint_close(server);
	EXPECT_TRUE(has_line(report("state"), "^  ref [0-9]+: desc %u dead node ", handle));
}

PAIR_TEST(a_call_shows_at_each_stage)
{
	struct binder_transaction_data call;

	send_transaction(client, handle, 0xabc, 0, NULL);
	report("transactions");
	EXPECT_TRUE(has_line(text, "^    outgoing transaction .* code abc "));
	EXPECT_TRUE(has_line(text, "^  pending transaction .* code abc "));

	call = expect_call(server);
	report("transactions");
	EXPECT_TRUE(has_line(text, "^    incoming transaction .* to %d:%d code abc ", getpid(),
			     getpid()));
	EXPECT_TRUE(has_line(text, "^  buffer [0-9]+: 0 size 0:0:0 delivered$"));
	EXPECT_FALSE(has_line(text, "pending"));

	free_buffer(server, &call);
	post_reply(server, NULL);
	finish_call(client);
	EXPECT_FALSE(has_line(report("transactions"), "transaction [0-9]|buffer"));
}

static long count_of(const char *name)
{
	const char *line = strstr(report("stats"), name);

	return line ? strtol(line + strlen(name), NULL, 10) : 0;
}

PAIR_TEST(stats_count_commands_and_space)
{
	long replies = count_of("\nBC_REPLY:"), calls = count_of("\nBR_TRANSACTION:");

	round_trip(client, handle, server);
	EXPECT_EQ(replies + 1, count_of("\nBC_REPLY:"));
	EXPECT_EQ(calls + 1, count_of("\nBR_TRANSACTION:"));

	send_zeroes(client, handle, TF_ONE_WAY, 1000);
	EXPECT_TRUE(
		has_line(report("stats"), "^  free async space %zu$", DEFAULT_MAP_SIZE / 2 - 1000));
}

PAIR_TEST(the_logs_keep_the_latest_in_order)
{
	for (size_t size = 1; size <= 40; size++)
		send_zeroes(client, handle, TF_ONE_WAY, size);
	report("transaction_log");
	EXPECT_FALSE(has_line(text, " size 8:0 "));
	EXPECT_TRUE(has_line(text, "async .* size 9:0 .*\n.* size 10:0 "));
	EXPECT_TRUE(has_line(text, "context binder .* size 40:0 ret 0/0 "));

	send_zeroes(client, handle, 0, 2 * DEFAULT_MAP_SIZE);
	EXPECT_TRUE(has_line(report("failed_transaction_log"),
			     "call  from %d:.* ret %u/-%d l=0 reason TOO_LARGE$", getpid(),
			     BR_FAILED_REPLY, ENOSPC));
}

PAIR_TEST(only_root_sees_pointers_and_nobody_the_kernel_s)
{
	int directory = open(REPORTS, O_PATH), fd;

	send_call(client, handle, NULL);
	EXPECT_FALSE(has_line(report("state"), "ffff[0-9a-f]{12}"));
	EXPECT_TRUE(has_line(text, " u%016x ", SERVICE));

	ASSERT_EQ(0, seteuid(1000));
	fd = openat(directory, "state", O_RDONLY);
	memset(text, 0, sizeof(text));
	ASSERT_LT(0, read(fd, text, sizeof(text) - 1));
	EXPECT_TRUE(has_line(text, "^  node [0-9]+: u[0-9a-f]{16} c[0-9a-f]{16} "));
	EXPECT_FALSE(has_line(text, " u%016x ", SERVICE));
	EXPECT_FALSE(has_line(text, " c%016llx ", (unsigned long long)cookie_of(SERVICE)));
	EXPECT_TRUE(has_line(text, " u0*[1-9a-f][0-9a-f]* c0*[1-9a-f]"));
}

PAIR_TEST(hashed_addresses_are_stable_and_tell_objects_apart)
{
	char *first;

	introduce(client, server, SERVICE + 1);
	first = strdup(report("state_hashed"));
	EXPECT_STREQ(first, report("state_hashed"));
	EXPECT_FALSE(has_line(text, " u%016x ", SERVICE));
	EXPECT_TRUE(has_line(text, " u0*[1-9a-f][0-9a-f]* c0*[1-9a-f]"));
	EXPECT_FALSE(has_line(text, " u(0*[1-9a-f][0-9a-f]*) c\\1 "));
	EXPECT_TRUE(has_line(text, "^  node .*\n  node "));
	EXPECT_FALSE(has_line(text, ": u([0-9a-f]{16}) .*\n  node [0-9]+: u\\1 "));
	EXPECT_TRUE(has_line(report("transactions_hashed"), "^binder transactions:$"));
	free(first);
}

TEST(a_pid_s_file_lasts_until_its_last_close)
{
	struct endpoint *first = endpoint_open();
	struct endpoint *second = endpoint_open_at("/dev/hwbinder", 0);
	char path[64];

	snprintf(path, sizeof(path), REPORTS "proc/%d", getpid());
	endpoint_close(first);
	EXPECT_TRUE(has_line(own_report(), "^context hwbinder$"));
	EXPECT_FALSE(has_line(text, "^context binder$"));
	endpoint_close(second);
	EXPECT_EQ(ENOENT, error_of(access(path, F_OK)));
}

TEST_HARNESS_MAIN
