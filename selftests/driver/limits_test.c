// SPDX-License-Identifier: GPL-2.0
/* Each limit refuses the process at fault by name, spares the others, and lifts with its cause. */
#include <fcntl.h>
#include <glob.h>
#include <linux/sched.h>
#include <linux/userfaultfd.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#include "selftests/support/raw/manager.h"
#include "selftests/support/test.h"

#define PARAMETERS "/sys/module/bindery/parameters/"
#define LIMIT 4

static glob_t parameters;
static char defaults[32][16];

__attribute__((constructor)) static void save_limits(void)
{
	CHECK_EQ(0, glob(PARAMETERS "max_*", 0, NULL, &parameters));
	CHECK(parameters.gl_pathc <= ARRAY_SIZE(defaults));
	for (size_t i = 0; i < parameters.gl_pathc; i++)
		read_file(parameters.gl_pathv[i], defaults[i], sizeof(defaults[i]));
}

/* Runs in the harness's own process too, so a test that dies leaves no limit lowered. */
__attribute__((destructor)) static void restore_limits(void)
{
	for (size_t i = 0; i < parameters.gl_pathc; i++)
		write_file(parameters.gl_pathv[i], defaults[i]);
}

/* The client is the one at fault. The bystander is another process with the same server. */
struct scene {
	struct endpoint *client, *server, *bystander;
	uint32_t handle, bystanders_handle;
};

static struct scene scene_with_low(const char *parameter)
{
	struct scene scene = {
		.client = endpoint_open(),
		.server = endpoint_open(),
		.bystander = endpoint_open_foreign(DEFAULT_DEVICE, DEFAULT_MAP_SIZE),
	};

	restore_limits();
	scene.handle = introduce(scene.client, scene.server, SERVICE);
	scene.bystanders_handle = share_handle(scene.bystander, scene.client, scene.handle);
	write_file(parameter, STRINGIFY(LIMIT));
	return scene;
}

static void expect_refused(struct endpoint *sender, uint32_t handle, uint32_t flags,
			   const struct parcel *parcel, enum bindery_reason reason)
{
	send_transaction(sender, handle, 0, flags, parcel);
	expect_failure(sender, BR_FAILED_REPLY, ENOSPC, reason);
}

static struct parcel parcel_with_object(binder_uintptr_t ptr)
{
	struct parcel parcel = { 0 };

	parcel_add_binder(&parcel, ptr);
	return parcel;
}

/* Returns the server's handle to a new object of the sender's. */
static uint32_t give_object(struct endpoint *sender, uint32_t handle, struct endpoint *server,
			    binder_uintptr_t ptr)
{
	const struct parcel parcel = parcel_with_object(ptr);
	struct binder_transaction_data call;
	uint32_t given;

	send_transaction(sender, handle, 0, TF_ONE_WAY, &parcel);
	expect_held(sender, ptr);
	expect_return(sender, BR_TRANSACTION_COMPLETE);
	call = expect_call(server);
	given = keep_handle(server, &call, 0);
	free_buffer(server, &call);
	return given;
}

/* Fills the server with the client's objects, has one more refused, and makes room again. */
static void overflow_with_objects(const struct scene *scene, enum bindery_reason reason)
{
	const struct parcel excess = parcel_with_object(LIMIT + 1);
	uint32_t last = 0;

	for (binder_uintptr_t ptr = 1; ptr <= LIMIT; ptr++)
		last = give_object(scene->client, scene->handle, scene->server, ptr);
	expect_refused(scene->client, scene->handle, 0, &excess, reason);
	expect_nothing(scene->server);
	give_object(scene->bystander, scene->bystanders_handle, scene->server, 1);
	round_trip(scene->bystander, scene->bystanders_handle, scene->server);

	drop_handle(scene->server, last);
	expect_released(scene->client, LIMIT);
	give_object(scene->client, scene->handle, scene->server, LIMIT + 1);
}

TEST(nodes)
{
	const struct scene scene = scene_with_low(PARAMETERS "max_nodes");

	overflow_with_objects(&scene, BINDERY_REASON_NODE_LIMIT);
}

TEST(handles)
{
	const struct scene scene = scene_with_low(PARAMETERS "max_handles");

	overflow_with_objects(&scene, BINDERY_REASON_HANDLE_LIMIT);
}

/* It never reads its process's queue, where the news of each object's release waits. */
TEST(a_client_with_no_pool_is_never_refused_for_what_nobody_holds)
{
	const struct scene scene = scene_with_low(PARAMETERS "max_nodes");

	for (binder_uintptr_t ptr = 1; ptr <= 4 * LIMIT; ptr++)
		drop_handle(scene.server,
			    give_object(scene.client, scene.handle, scene.server, ptr));
	for (binder_uintptr_t ptr = 1; ptr <= 4 * LIMIT; ptr++)
		expect_released(scene.client, ptr);
}

TEST(objects_that_their_owner_never_confirms)
{
	const struct scene scene = scene_with_low(PARAMETERS "max_nodes");
	const struct parcel excess = parcel_with_object(LIMIT + 1);

	for (binder_uintptr_t ptr = 1; ptr <= LIMIT; ptr++) {
		const struct parcel parcel = parcel_with_object(ptr);

		send_transaction(scene.client, scene.handle, 0, TF_ONE_WAY, &parcel);
		expect_node(scene.client, BR_INCREFS, ptr);
		expect_node(scene.client, BR_ACQUIRE, ptr);
		expect_return(scene.client, BR_TRANSACTION_COMPLETE);
		serve_call(scene.server);
	}
	expect_refused(scene.client, scene.handle, 0, &excess, BINDERY_REASON_NODE_LIMIT);
	command_node(scene.client, BC_INCREFS_DONE, 1);
	command_node(scene.client, BC_ACQUIRE_DONE, 1);
	give_object(scene.client, scene.handle, scene.server, LIMIT + 1);
}

/* The client keeps the reply, and with it the object. */
static void ask_for_object(struct endpoint *client, uint32_t handle, struct endpoint *server,
			   binder_uintptr_t ptr)
{
	const struct parcel parcel = parcel_with_object(ptr);

	send_call(client, handle, NULL);
	expect_call(server);
	send_reply(server, &parcel);
}

static void be_given_object(struct endpoint *client, uint32_t handle, struct endpoint *server,
			    binder_uintptr_t ptr)
{
	ask_for_object(client, handle, server, ptr);
	expect_held(server, ptr);
	expect_return(server, BR_TRANSACTION_COMPLETE);
	expect_reply(client);
}

static void leak_what_a_service_hands_out(const char *parameter, enum bindery_reason reason)
{
	const struct scene scene = scene_with_low(parameter);
	const uint32_t leakers = introduce(scene.server, scene.client, CALLBACK);
	const uint32_t bystanders = introduce(scene.server, scene.bystander, CALLBACK);
	const struct parcel excess = parcel_with_object(LIMIT + 1);

	/* Its handle to the service itself was passed on by the broker. */
	for (binder_uintptr_t ptr = reason == BINDERY_REASON_NODE_LIMIT ? 1 : 2; ptr <= LIMIT;
	     ptr++)
		be_given_object(scene.client, scene.handle, scene.server, ptr);
	ask_for_object(scene.client, scene.handle, scene.server, LIMIT + 1);
	expect_return(scene.server, BR_TRANSACTION_COMPLETE);
	expect_return(scene.client, BR_TRANSACTION_COMPLETE);
	expect_failure(scene.client, BR_FAILED_REPLY, ENOSPC, reason);
	expect_refused(scene.server, leakers, TF_ONE_WAY, &excess, reason);

	be_given_object(scene.bystander, scene.bystanders_handle, scene.server, LIMIT + 2);
	give_object(scene.server, bystanders, scene.bystander, LIMIT + 3);
}

TEST(a_client_that_leaks_objects_fails_alone)
{
	leak_what_a_service_hands_out(PARAMETERS "max_nodes", BINDERY_REASON_NODE_LIMIT);
}

TEST(a_client_that_leaks_handles_fails_alone)
{
	leak_what_a_service_hands_out(PARAMETERS "max_handles", BINDERY_REASON_HANDLE_LIMIT);
}

TEST(a_leak_through_a_middleman_does_not_stop_it_passing_on_other_objects)
{
	const struct scene scene = scene_with_low(PARAMETERS "max_handles");
	struct endpoint *middleman = endpoint_open();
	const uint32_t onward = share_handle(middleman, scene.client, scene.handle);
	struct parcel other = { 0 };

	for (binder_uintptr_t ptr = 1; ptr <= LIMIT + 1; ptr++) {
		const uint32_t given = introduce(middleman, scene.client, ptr);
		struct parcel leaked = { 0 };

		parcel_add_handle(&leaked, BINDER_TYPE_HANDLE, given);
		if (ptr <= LIMIT)
			post_oneway(middleman, onward, 0, &leaked);
		else
			expect_refused(middleman, onward, TF_ONE_WAY, &leaked,
				       BINDERY_REASON_HANDLE_LIMIT);
		drop_handle(middleman, given);
	}
	parcel_add_handle(&other, BINDER_TYPE_HANDLE, introduce(middleman, scene.bystander, 1));
	post_oneway(middleman, onward, 0, &other);
}

TEST(objects_that_others_passed_on_do_not_count_against_their_owner)
{
	const struct scene scene = scene_with_low(PARAMETERS "max_nodes");

	for (binder_uintptr_t ptr = 1; ptr <= 2 * LIMIT; ptr++) {
		const uint32_t fetched = introduce(scene.bystander, scene.client, ptr);

		share_handle(scene.server, scene.bystander, fetched);
	}
	give_object(scene.client, scene.handle, scene.server, 2 * LIMIT + 1);
}

TEST(watches)
{
	const struct scene scene = scene_with_low(PARAMETERS "max_watches");
	struct binder_handle_cookie excess = { scene.handle, 9 };
	uint32_t last = 0;

	for (binder_uintptr_t ptr = 1; ptr <= LIMIT; ptr++) {
		last = introduce(scene.client, scene.server, ptr);
		command_watch(scene.client, BC_REQUEST_DEATH_NOTIFICATION, last, ptr);
	}
	command(scene.client, BC_REQUEST_DEATH_NOTIFICATION, &excess);
	EXPECT_EQ(-ENOSPC, expect_return(scene.client, BR_ERROR).error);
	expect_error_record(scene.client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_WATCH_LIMIT);
	EXPECT_EQ(ENOSPC, try_command(scene.client, BC_REQUEST_FREEZE_NOTIFICATION, &excess));
	expect_error_record(scene.client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_WATCH_LIMIT);
	command_watch(scene.bystander, BC_REQUEST_DEATH_NOTIFICATION, scene.bystanders_handle, 1);

	/* Watches on another peer's objects are counted apart. */
	command_watch(scene.client, BC_REQUEST_DEATH_NOTIFICATION,
		      introduce(scene.client, scene.bystander, 1), 1);
	expect_nothing(scene.client);

	/* A cleared watch counts no more, though nobody reads of its end. */
	for (int i = 0; i < 2 * LIMIT; i++) {
		command_watch(scene.client, BC_CLEAR_DEATH_NOTIFICATION, last, LIMIT);
		command_watch(scene.client, BC_REQUEST_DEATH_NOTIFICATION, last, LIMIT);
	}
	command_watch(scene.client, BC_CLEAR_DEATH_NOTIFICATION, last, LIMIT);
	EXPECT_EQ(0, try_command(scene.client, BC_REQUEST_FREEZE_NOTIFICATION, &excess));

	endpoint_close(scene.server);
	expect_cookie(scene.bystander, BR_DEAD_BINDER, 1);
}

static int ask_version(const struct endpoint *endpoint)
{
	struct binder_version version;

	return endpoint_ioctl(endpoint, BINDER_VERSION, &version);
}

static void stay_until_told(const struct peer *parent, void *endpoint)
{
	CHECK_EQ(0, ask_version(endpoint));
	peer_signal(parent);
	peer_wait(parent);
}

static void be_refused(const struct peer *parent, void *endpoint)
{
	CHECK_EQ(ENOSPC, ask_version(endpoint));
	expect_error_record(endpoint, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_THREAD_LIMIT);
}

static void be_admitted(const struct peer *parent, void *endpoint)
{
	CHECK_EQ(0, ask_version(endpoint));
}

TEST(threads)
{
	const struct scene scene = scene_with_low(PARAMETERS "max_threads");
	struct peer others[LIMIT - 1], last;

	for (size_t i = 0; i < ARRAY_SIZE(others); i++) {
		others[i] = peer_start(stay_until_told, scene.client);
		peer_wait(&others[i]);
	}
	last = peer_start(be_refused, scene.client);
	peer_join(&last);
	last = peer_start(be_admitted, scene.bystander);
	peer_join(&last);
	round_trip(scene.client, scene.handle, scene.server);

	/* A task that ends without BINDER_THREAD_EXIT gives its place up all the same. */
	peer_kill(&others[0]);
	last = peer_start(be_admitted, scene.client);
	peer_join(&last);
}

TEST(files_in_flight)
{
	const struct scene scene = scene_with_low(PARAMETERS "max_files");
	const struct tracer refused = tracer_open();
	struct parcel full = { 0 }, excess = { 0 };

	for (int i = 0; i < LIMIT; i++)
		parcel_add_fd(&full, STDOUT_FILENO);
	parcel_add_fd(&excess, refused.fd);

	post_oneway(scene.client, scene.handle, 1, &full);
	expect_refused(scene.client, scene.handle, TF_ONE_WAY, &excess, BINDERY_REASON_FILE_LIMIT);
	close(refused.fd);
	EXPECT_FALSE(tracer_is_held(&refused));
	post_oneway(scene.bystander, scene.bystanders_handle, 2, &full);

	EXPECT_EQ(1, serve_call(scene.server));
	post_oneway(scene.client, scene.handle, 3, &full);
	EXPECT_EQ(2, serve_call(scene.server));
	EXPECT_EQ(3, serve_call(scene.server));
}

static void be_refused_in_the_end(struct endpoint *sender, void *call)
{
	command(sender, BC_TRANSACTION, call);
	expect_failure(sender, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_FILE_LIMIT);
}

/* One thread is held at the last page of its parcel, when its file has been taken already. */
TEST(files_that_two_threads_send_at_once_add_up)
{
	const struct scene scene = scene_with_low(PARAMETERS "max_files");
	uint8_t *data = mmap(NULL, 2 * PAGE_BYTES, PROT_READ | PROT_WRITE,
			     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	struct uffdio_register last_page = { { address_of(data) + PAGE_BYTES, PAGE_BYTES },
					     .mode = UFFDIO_REGISTER_MODE_MISSING };
	const int faults = (int)syscall(SYS_userfaultfd, 0);
	struct parcel one = { 0 }, full = { 0 };
	struct binder_transaction_data call;
	struct uffd_msg fault;
	struct worker *held;

	ASSERT_EQ(0, ioctl(faults, UFFDIO_API, &(struct uffdio_api){ .api = UFFD_API }));
	ASSERT_EQ(0, ioctl(faults, UFFDIO_REGISTER, &last_page));
	parcel_add_fd(&one, STDOUT_FILENO);
	call = parcel_transaction(&one, scene.handle, 0, TF_ONE_WAY).transaction_data;
	call.data.ptr.buffer = address_of(memcpy(data, one.data, one.size));
	call.data_size = 2 * PAGE_BYTES;
	held = worker_start(scene.client, be_refused_in_the_end, &call);
	ASSERT_EQ(sizeof(fault), read(faults, &fault, sizeof(fault)));

	for (int i = 0; i < LIMIT; i++)
		parcel_add_fd(&full, STDOUT_FILENO);
	post_oneway(scene.client, scene.handle, 1, &full);
	close(faults);
	worker_join(held);

	EXPECT_EQ(1, serve_call(scene.server));
	post_oneway(scene.client, scene.handle, 2, &full);
}

static void have_a_file_refused(const struct peer *parent, void *argument)
{
	const struct scene *scene = argument;
	struct parcel excess = { 0 };

	parcel_add_fd(&excess, STDOUT_FILENO);
	expect_refused(scene->client, scene->handle, 0, &excess, BINDERY_REASON_FILE_LIMIT);
}

TEST(files_in_unread_replies_count_against_the_caller)
{
	struct scene scene = scene_with_low(PARAMETERS "max_files");
	struct binder_transaction_data reply;
	struct parcel full = { 0 };
	struct peer sibling;

	for (int i = 0; i < LIMIT; i++)
		parcel_add_fd(&full, STDOUT_FILENO);
	send_call(scene.client, scene.handle, NULL);
	expect_call(scene.server);
	post_reply(scene.server, &full);
	sibling = peer_start(have_a_file_refused, &scene);
	peer_join(&sibling);

	send_call(scene.bystander, scene.bystanders_handle, NULL);
	expect_call(scene.server);
	post_reply(scene.server, &full);
	reply = expect_reply(scene.bystander);
	EXPECT_TRUE(is_same_file(STDOUT_FILENO, received_fd(&reply, LIMIT - 1)));
}

TEST(oneway_calls)
{
	const struct scene scene = scene_with_low(PARAMETERS "max_oneway");

	for (uint32_t code = 0; code < LIMIT; code++)
		post_oneway(scene.client, scene.handle, code, NULL);
	expect_refused(scene.client, scene.handle, TF_ONE_WAY, NULL, BINDERY_REASON_BUFFER_LIMIT);
	post_oneway(scene.bystander, scene.bystanders_handle, LIMIT, NULL);

	EXPECT_EQ(0, serve_call(scene.server));
	post_oneway(scene.client, scene.handle, LIMIT + 1, NULL);
	for (uint32_t code = 1; code <= LIMIT + 1; code++)
		EXPECT_EQ(code, serve_call(scene.server));
	expect_buffer_empty(scene.client, scene.handle, scene.server);
}

/* Returns an unmapped open of the device, by a process that had *@pid, or any if that is zero. */
static struct endpoint open_as(pid_t *pid, const char *device)
{
	struct clone_args child = { .flags = CLONE_FILES, .exit_signal = SIGCHLD };
	struct endpoint endpoint = { .fd = lowest_free_fd() };

	if (*pid) {
		child.set_tid = address_of(pid);
		child.set_tid_size = 1;
	}
	*pid = (pid_t)syscall(SYS_clone3, &child, sizeof(child));
	if (!*pid)
		_exit(open(device, O_RDWR | O_NONBLOCK) != endpoint.fd);
	reap(*pid);
	return endpoint;
}

TEST(oneway_calls_of_the_dead_do_not_count_against_whoever_gets_their_pid)
{
	struct endpoint first, second;
	pid_t pid = 0;

	scene_with_low(PARAMETERS "max_oneway");
	open_manager("/dev/vndbinder");
	first = open_as(&pid, "/dev/vndbinder");
	for (int i = 0; i < LIMIT; i++)
		post_oneway(&first, 0, 0, NULL);
	expect_refused(&first, 0, TF_ONE_WAY, NULL, BINDERY_REASON_BUFFER_LIMIT);
	second = open_as(&pid, "/dev/vndbinder");
	post_oneway(&second, 0, 0, NULL);
}

static void expect_oneway_full(struct endpoint *sender, uint32_t handle, size_t size)
{
	send_zeroes(sender, handle, TF_ONE_WAY, size);
	expect_failure(sender, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_ONEWAY_FULL);
}

TEST(a_flood_of_oneway_bytes_leaves_a_reserve_for_modest_senders)
{
	enum { MODEST_SENDERS = 8 };
	struct endpoint *flooder = endpoint_open(), *server = endpoint_open();
	const uint32_t flooded = introduce(flooder, server, SERVICE);
	const size_t modest = server->map_size / 64;

	post_zeroes(flooder, flooded, server->map_size / 2);
	expect_oneway_full(flooder, flooded, 0);
	for (int i = 0; i <= MODEST_SENDERS; i++) {
		struct endpoint *sender = endpoint_open_foreign(DEFAULT_DEVICE, DEFAULT_MAP_SIZE);
		const uint32_t handle = share_handle(sender, flooder, flooded);

		expect_oneway_full(sender, handle, modest + 1);
		if (i < MODEST_SENDERS)
			post_zeroes(sender, handle, modest);
		expect_oneway_full(sender, handle, 0);
	}

	/* Two-way calls keep the rest. */
	send_zeroes(flooder, flooded, 0, server->map_size / 8 * 3);
	for (int i = 0; i < 1 + MODEST_SENDERS + 1; i++)
		serve_call(server);
	finish_call(flooder);
	expect_buffer_empty(flooder, flooded, server);
}

TEST(writing_without_reading)
{
	const struct scene scene = scene_with_low(PARAMETERS "max_unread");
	const struct binder_transaction_data_sg oneway =
		parcel_transaction(NULL, scene.handle, 0, TF_ONE_WAY);
	struct commands more = { 0 };
	size_t consumed;

	for (int i = 0; i < LIMIT; i++) {
		command(scene.client, BC_TRANSACTION, &oneway);
		serve_call(scene.server);
	}
	command(scene.client, BC_TRANSACTION, &oneway);
	expect_nothing(scene.server);

	/* Refusals do not pile up either: nothing more is taken until this one is read. */
	commands_add(&more, BC_TRANSACTION, &oneway);
	EXPECT_EQ(0, commands_write(scene.client, &more, &consumed));
	EXPECT_EQ(0, consumed);
	round_trip(scene.bystander, scene.bystanders_handle, scene.server);

	for (int i = 0; i < LIMIT; i++)
		expect_return(scene.client, BR_TRANSACTION_COMPLETE);
	expect_failure(scene.client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_UNREAD_LIMIT);
	round_trip(scene.client, scene.handle, scene.server);
}

TEST(nesting)
{
	const struct scene scene = scene_with_low(PARAMETERS "max_nesting");
	struct endpoint *const sides[] = { scene.client, scene.server };
	const uint32_t handles[] = { scene.handle, introduce(scene.server, scene.client, 1) };
	struct endpoint *unrelated = endpoint_open();
	const uint32_t unrelated_handle = introduce(scene.bystander, unrelated, 1);

	for (int depth = 0; depth < LIMIT; depth++) {
		struct binder_transaction_data call;

		send_call(sides[depth % 2], handles[depth % 2], NULL);
		if (depth)
			expect_return(sides[!(depth % 2)], BR_TRANSACTION_COMPLETE);
		call = expect_call(sides[!(depth % 2)]);
		free_buffer(sides[!(depth % 2)], &call);
	}
	expect_refused(sides[LIMIT % 2], handles[LIMIT % 2], 0, NULL, BINDERY_REASON_NESTING_LIMIT);
	round_trip(scene.bystander, unrelated_handle, unrelated);

	for (int depth = LIMIT - 1; depth >= 0; depth--) {
		post_reply(sides[!(depth % 2)], NULL);
		if (depth == LIMIT - 1)
			expect_return(sides[depth % 2], BR_TRANSACTION_COMPLETE);
		expect_return(sides[depth % 2], BR_REPLY);
	}
	round_trip(scene.bystander, scene.bystanders_handle, scene.server);
}

TEST_HARNESS_MAIN
