// SPDX-License-Identifier: GPL-2.0
#include "rig.h"

#include <fcntl.h>
#include <poll.h>
#include <semaphore.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <uapi/binder.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

#define DEVICE "/dev/binder"

static sem_t *events;

void check_status(const char *line, const char *text, bnd_status expected, bnd_status seen)
{
	if (seen != expected)
		fail_at(line, "%s: expected %s, got %s (%s)", text, bnd_status_name(expected),
			bnd_status_name(seen), bnd_error_message(seen));
}

void check_failure(const char *line, bnd_status expected, enum bnd_cause cause, const char *words,
		   bnd_status seen)
{
	check_status(line, "status", expected, seen);
	if (bnd_error_cause(seen) != cause || !strstr(bnd_error_message(seen), words))
		fail_at(line, "expected cause %d and \"%s\", got %d and \"%s\"", cause, words,
			bnd_error_cause(seen), bnd_error_message(seen));
}

void check_text(const char *line, const char *expected, const char *seen)
{
	if (!seen || strcmp(expected, seen) != 0)
		fail_at(line, "expected \"%s\", got \"%s\"", expected, seen ? seen : "(null)");
}

void rig_begin(void)
{
	events = map_shared(EVENTS * sizeof(*events));
	for (int i = 0; i < EVENTS; i++)
		CHECK_EQ(0, sem_init(&events[i], 1, 0));
}

void rig_end(void)
{
#ifdef __SANITIZE_ADDRESS__
	CHECK_EQ(0, __lsan_do_recoverable_leak_check());
#endif
}

void post(enum event event)
{
	CHECK_EQ(0, sem_post(&events[event]));
}

void await_event(const char *line, enum event event)
{
	const struct timespec deadline = { .tv_sec = time(NULL) + PATIENCE_SECONDS };

	while (sem_timedwait(&events[event], &deadline))
		if (errno != EINTR)
			fail_at(line, "event %d never came", event);
}

int posted(enum event event)
{
	int count;

	CHECK_EQ(0, sem_getvalue(&events[event], &count));
	return count;
}

static bnd_status run_handler(bnd_binder *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply,
			      uint32_t flags)
{
	handler_fn *handler;
	const void *bytes;

	if (code != RUN_HANDLER)
		return BND_UNKNOWN_TRANSACTION;
	OK(bnd_read_raw(data, &bytes, sizeof(handler)));
	memcpy(&handler, bytes, sizeof(handler));
	return handler(self, data, reply);
}

static void post_destroyed(void *state)
{
	post(DESTROYED);
}

const struct bnd_class actor_class = {
	.size = sizeof(actor_class),
	.descriptor = ACTOR_DESCRIPTOR,
	.on_transact = run_handler,
	.on_destroy = post_destroyed,
};

bnd_binder *actor_new(void)
{
	bnd_binder *actor = bnd_binder_new(&actor_class, NULL);

	CHECK(actor);
	return actor;
}

bnd_parcel *request(bnd_binder *target, handler_fn *handler)
{
	bnd_parcel *data = bnd_parcel_new(target);

	OK(bnd_write_raw(data, &handler, sizeof(handler)));
	return data;
}

static bnd_status send_request(bnd_binder *target, bnd_parcel *data, bnd_parcel **reply,
			       uint32_t flags)
{
	bnd_status status = bnd_transact(target, RUN_HANDLER, data, reply, flags);

	bnd_parcel_free(data);
	return status;
}

bnd_status call(bnd_binder *target, bnd_parcel *data, bnd_parcel **reply)
{
	return send_request(target, data, reply, 0);
}

bnd_status call_oneway(bnd_binder *target, bnd_parcel *data)
{
	return send_request(target, data, NULL, BND_FLAG_ONEWAY);
}

bnd_status run(bnd_binder *target, handler_fn *handler)
{
	return call(target, request(target, handler), NULL);
}

bnd_status run_with(bnd_binder *target, handler_fn *handler, bnd_binder *argument)
{
	bnd_parcel *data = request(target, handler);

	bnd_write_binder(data, argument);
	return call(target, data, NULL);
}

int32_t take_int(bnd_parcel *parcel)
{
	int32_t value;

	OK(bnd_read_int32(parcel, &value));
	return value;
}

bnd_binder *take_binder(bnd_parcel *parcel)
{
	bnd_binder *binder;

	OK(bnd_read_binder(parcel, &binder));
	return binder;
}

int32_t ask_int(bnd_binder *target, handler_fn *handler)
{
	BND_AUTO_PARCEL *reply = NULL;

	OK(call(target, request(target, handler), &reply));
	return take_int(reply);
}

bnd_binder *ask_binder(bnd_binder *target, handler_fn *handler)
{
	BND_AUTO_PARCEL *reply = NULL;

	OK(call(target, request(target, handler), &reply));
	return take_binder(reply);
}

bnd_status make_actor(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *actor = actor_new();

	return bnd_write_binder(reply, actor);
}

bnd_status hold(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	post(ENTERED);
	AWAIT(PROCEED);
	return BND_OK;
}

bnd_status post_done(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	post(DONE);
	return BND_OK;
}

static bool has_manager(void)
{
	bnd_context *context;
	bnd_binder *manager;
	bnd_status status;

	OK(bnd_context_open(NULL, &context));
	status = bnd_context_object(context, &manager);
	bnd_binder_unref(manager);
	bnd_context_close(context);
	return status != BND_DEAD_OBJECT;
}

/* On a socket the server is its own manager, and this process only takes up the part. */
static void sleep_for_good(void)
{
	for (;;)
		pause();
}

pid_t start_manager(const char *option, ...)
{
	const char *argv[8] = { "bindery-servicemanager", option };
	va_list options;
	pid_t pid;

	if (over_sockets()) {
		if (option)
			needs_device("bindery-servicemanager's options");
		return spawn(sleep_for_good);
	}
	va_start(options, option);
	for (int i = 1; i < 6 && argv[i]; i++)
		argv[i + 1] = va_arg(options, const char *);
	va_end(options);

	/* The last test's manager may still be on its way out. */
	WAIT_UNTIL(!has_manager());
	pid = fork_child();
	if (!pid) {
		execvp(argv[0], (char **)argv);
		FAIL("cannot run %s", argv[0]);
	}
	WAIT_UNTIL(has_manager());
	return pid;
}

pid_t start_peer(const char *name, const struct bnd_class *type)
{
	pid_t pid = fork_child();

	if (pid) {
		AWAIT(READY);
		return pid;
	}
	become_server();
	OK(bnd_pool_start(NULL, 4));
	OK(bnd_add_service(NULL, name, bnd_binder_new(type ? type : &actor_class, NULL), false));
	post(READY);
	for (;;)
		pause();
}

bnd_status offer(bnd_context *context, const char *name)
{
	BND_AUTO_BINDER *actor = actor_new();

	if (!context)
		become_server();
	return bnd_add_service(context, name, actor, false);
}

static void serve_alone(void)
{
	OK(offer(NULL, "peer"));
	post(READY);
	OK(bnd_pool_join(NULL));
}

pid_t start_lone_peer(void)
{
	pid_t pid = spawn(serve_alone);

	AWAIT(READY);
	return pid;
}

bool is_registered(const char *name)
{
	BND_AUTO_BINDER *service = NULL;
	bnd_status status = bnd_check_service(NULL, name, &service);

	CHECK_STATUS(service ? BND_OK : BND_NAME_NOT_FOUND, status);
	return service != NULL;
}

bnd_binder *find(const char *name)
{
	bnd_binder *service;

	OK(bnd_check_service(NULL, name, &service));
	return service;
}

bnd_binder *connect_peer(pid_t *pid)
{
	pid_t peer;

	start_manager(NULL);
	peer = start_peer("peer", NULL);
	if (pid)
		*pid = peer;
	return find("peer");
}

void serve_until(enum event event)
{
	struct pollfd readable = { .events = POLLIN };

	OK(bnd_context_fd(NULL, &readable.fd));
	OK(bnd_dispatch(NULL)); /* must not block when nothing waits */
	while (sem_trywait(&events[event])) {
		CHECK_EQ(1, poll(&readable, 1, PATIENCE_SECONDS * 1000));
		OK(bnd_dispatch(NULL));
	}
}

static int real_stderr;

int capture_stderr(void)
{
	int file = memfd_create("stderr", MFD_CLOEXEC);

	real_stderr = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
	CHECK_EQ(STDERR_FILENO, dup2(file, STDERR_FILENO));
	return file;
}

void restore_stderr(void)
{
	CHECK_EQ(STDERR_FILENO, dup2(real_stderr, STDERR_FILENO));
	close(real_stderr);
}

int count_lines(int file, const char *containing)
{
	char text[16384] = "", *rest = text;
	int count = 0;

	CHECK(pread(file, text, sizeof(text) - 1, 0) >= 0);
	for (const char *line; (line = strsep(&rest, "\n")) && *line;)
		count += strstr(line, containing) != NULL;
	return count;
}

bool is_polling(pid_t tid)
{
	char path[64], call[256];

	snprintf(path, sizeof(path), "/proc/%d/syscall", tid);
	read_file(path, call, sizeof(call));
#ifdef SYS_poll
	return atol(call) == SYS_poll;
#else
	return atol(call) == SYS_ppoll;
#endif
}

void kill_peer(pid_t pid)
{
	CHECK_EQ(0, kill(pid, SIGKILL));
	wait_for_child(pid);
}

void stop_peer(pid_t pid)
{
	CHECK_EQ(0, kill(pid, SIGSTOP));
	CHECK_EQ(pid, waitpid(pid, NULL, WUNTRACED));
}

void become_user(uid_t uid)
{
	if (geteuid())
		skip_test("only root can change user");
	if (!over_sockets())
		CHECK_EQ(0, chmod(DEVICE, 0666));
	CHECK_EQ(0, setuid(uid));
	/* Changing user cleared it. */
	CHECK_EQ(0, prctl(PR_SET_PDEATHSIG, SIGKILL));
}

void set_frozen(pid_t pid, bool is_frozen)
{
	struct binder_freeze_info info = { .pid = pid, .enable = is_frozen, .timeout_ms = 10000 };
	int fd;

	needs_device("freezing");
	fd = open(DEVICE, O_RDWR | O_CLOEXEC);
	CHECK_EQ(0, ioctl(fd, BINDER_FREEZE, &info));
	close(fd);
}
