// SPDX-License-Identifier: GPL-2.0
/*
 * A service that behaves as badly as it is told to. stage.sh names its methods.
 * usage: actor NAME [THREADS [DESCRIPTOR]]
 * THREADS is the size of its pool, or one of the other ways to live that main() names.
 */

#include <bindery/bindery.h>
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <uapi/binder.h>
#include <unistd.h>

enum { ECHO = 1, THROW, HOLD, REPEAT, MAKE, HOARD, FREEZE, SLEEP, VANISH, LAUNCH, KEEP, RELEASE };

static const char *descriptor = "test.IActor";

/* For an actor with one thread. */
#define MAX_KEPT 1000
static bnd_reply *kept[MAX_KEPT];
static size_t kept_count;

static bnd_status echo(bnd_parcel *data, bnd_parcel *reply)
{
	while (bnd_parcel_position(data) < bnd_parcel_size(data)) {
		BND_AUTO_BINDER *binder = NULL;
		int32_t word;
		int fd;

		if (bnd_parcel_peek(data) == BND_BINDER_OBJECT && !bnd_read_binder(data, &binder)) {
			bnd_write_binder(reply, binder);
		} else if (bnd_parcel_peek(data) == BND_FD_OBJECT && !bnd_read_fd(data, &fd)) {
			bnd_write_fd(reply, fd);
			close(fd);
		} else if (bnd_read_int32(data, &word) ?: bnd_write_int32(reply, word)) {
			return BND_BAD_VALUE;
		}
	}
	return BND_OK;
}

static bnd_status read_service(bnd_parcel *data, bnd_binder **service)
{
	char *name;
	bnd_status status = bnd_read_string(data, &name) ?: bnd_check_service(NULL, name, service);

	free(name);
	return status;
}

/* Takes a service, a count, flags, a code and a size; each call has the size as its argument too. */
static bnd_status repeat(bnd_parcel *data, bnd_parcel *reply)
{
	static const char padding[2 << 20];
	BND_AUTO_BINDER *service = NULL;
	int32_t count, flags, code, size, failures = 0;
	bnd_status status = read_service(data, &service);

	if (status || bnd_read_int32(data, &count) || bnd_read_int32(data, &flags) ||
	    bnd_read_int32(data, &code) || bnd_read_int32(data, &size))
		return BND_BAD_VALUE;
	while (count--) {
		BND_AUTO_PARCEL *request = bnd_parcel_new(service);

		bnd_write_token(request, descriptor);
		bnd_write_int32(request, size);
		bnd_write_raw(request, padding, size);
		failures += bnd_transact(service, code, request, NULL, flags) != BND_OK;
	}
	return bnd_write_int32(reply, failures);
}

static void ignore_answer(void *state, bnd_status status, bnd_parcel *reply)
{
}

/* Takes a service, a count, a code and a time-out. */
static bnd_status launch(bnd_parcel *data)
{
	BND_AUTO_BINDER *service = NULL;
	int32_t count, code, timeout_ms;
	bnd_status status = read_service(data, &service);

	if (status || bnd_read_int32(data, &count) || bnd_read_int32(data, &code) ||
	    bnd_read_int32(data, &timeout_ms))
		return BND_BAD_VALUE;
	while (!status && count--) {
		BND_AUTO_PARCEL *request = bnd_parcel_new(service);
		BND_DEADLINE(timeout_ms);

		bnd_write_token(request, descriptor);
		status = bnd_transact_async(service, code, request, 0, ignore_answer, NULL, NULL);
	}
	return status;
}

/* Says so with a file, waits for SIGUSR1, and then does as REPEAT if it has the arguments. */
static bnd_status hold(bnd_parcel *data, bnd_parcel *reply)
{
	char path[64];
	sigset_t release;
	int signal;

	snprintf(path, sizeof(path), "/tmp/holding.%d.%d", getpid(), gettid());
	close(creat(path, 0600));
	sigemptyset(&release);
	sigaddset(&release, SIGUSR1);
	sigwait(&release, &signal);
	unlink(path);
	repeat(data, reply);
	return BND_OK;
}

static bnd_status make(bnd_parcel *reply)
{
	static const struct bnd_class plain = { .size = sizeof(plain) };
	BND_AUTO_BINDER *object = bnd_binder_new(&plain, NULL);

	return bnd_write_binder(reply, object);
}

/* Has a service make a number of objects, and leaks the proxies. */
static bnd_status hoard(bnd_parcel *data)
{
	BND_AUTO_BINDER *service = NULL;
	int32_t count = 0;
	bnd_status status = read_service(data, &service) ?: bnd_read_int32(data, &count);

	while (!status && count--) {
		BND_AUTO_PARCEL *request = bnd_parcel_new(service), *reply = NULL;
		bnd_binder *leaked;

		bnd_write_token(request, descriptor);
		status = bnd_transact(service, MAKE, request, &reply, 0) ?:
				 bnd_read_binder(reply, &leaked);
	}
	return status;
}

/* Takes a pid, and whether to freeze or to thaw. */
static bnd_status freeze(bnd_parcel *data)
{
	struct binder_freeze_info info = { .timeout_ms = 60000 };
	int fd = open("/dev/binder", O_RDWR);
	bool failed = bnd_read_int32(data, (int32_t *)&info.pid) ||
		      bnd_read_int32(data, (int32_t *)&info.enable) ||
		      ioctl(fd, BINDER_FREEZE, &info);

	close(fd);
	return failed ? BND_BAD_VALUE : BND_OK;
}

static bnd_status on_transact(bnd_binder *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply,
			      uint32_t flags)
{
	int32_t number;

	if (code > RELEASE)
		return BND_UNKNOWN_TRANSACTION;
	if (bnd_read_token(data, descriptor))
		return BND_BAD_TYPE;
	switch (code) {
	case ECHO:
		return echo(data, reply);
	case THROW:
		return bnd_write_service_error(reply, 7, "no\033[2J\nway");
	case HOLD:
		return hold(data, reply);
	case REPEAT:
		return repeat(data, reply);
	case MAKE:
		return make(reply);
	case HOARD:
		return hoard(data);
	case FREEZE:
		return freeze(data);
	case LAUNCH:
		return launch(data);
	case KEEP:
		return kept_count < MAX_KEPT ? bnd_reply_defer(self, &kept[kept_count++]) :
					       BND_NO_MEMORY;
	case RELEASE:
		while (kept_count)
			bnd_reply_send(kept[--kept_count], BND_OK);
		return BND_OK;
	case VANISH:
		return (bnd_status)syscall(SYS_exit, 0);
	default:
		return bnd_read_int32(data, &number) ?: usleep(number * 1000);
	}
}

static bnd_status on_dump(bnd_binder *self, int fd, size_t argc, const char *const *argv)
{
	for (size_t i = 0; i < argc; i++)
		dprintf(fd, "%zu:\t%s\n", i, argv[i]);
	return BND_OK;
}

static void check(bnd_status status)
{
	if (status)
		errx(1, "%s", bnd_error_message(status));
}

/* Asks for news of a service that is there, so that some comes at once. */
static void subscribe(bool changes_its_mind)
{
	enum { REGISTER = 7, UNREGISTER = 8 };
	static const struct bnd_class plain = { .size = sizeof(plain) };
	BND_AUTO_BINDER *manager = NULL, *callback = bnd_binder_new(&plain, NULL);

	check(bnd_context_object(NULL, &manager));
	for (uint32_t code = REGISTER; code <= (changes_its_mind ? UNREGISTER : REGISTER); code++) {
		BND_AUTO_PARCEL *data = bnd_parcel_new(manager), *reply = NULL;

		bnd_write_token(data, "android.os.IServiceManager");
		bnd_write_string(data, "manager");
		bnd_write_binder(data, callback);
		check(bnd_transact(manager, code, data, &reply, 0));
	}
}

/* Leaves the pool, as a thread does that has served for a while and will again. */
static void enter_and_exit(void)
{
	const uint32_t commands[] = { BC_ENTER_LOOPER, BC_EXIT_LOOPER };
	struct binder_write_read request = { .write_size = sizeof(commands),
					     .write_buffer = (uintptr_t)commands };
	int fd;

	check(bnd_context_fd(NULL, &fd));
	check(ioctl(fd, BINDER_WRITE_READ, &request));
}

static void run_event_loop(void)
{
	struct pollfd device = { .events = POLLIN };

	check(bnd_context_fd(NULL, &device.fd));
	for (;;)
		if (poll(&device, 1, -1) > 0)
			check(bnd_dispatch(NULL));
}

int main(int argc, char **argv)
{
	struct bnd_class type = { .size = sizeof(type),
				  .on_transact = on_transact,
				  .on_dump = on_dump };
	const char *life = argc > 2 ? argv[2] : "1";
	long threads = strtol(life, NULL, 10);
	sigset_t release;

	sigemptyset(&release);
	sigaddset(&release, SIGUSR1);
	sigprocmask(SIG_BLOCK, &release, NULL);
	prctl(PR_SET_NAME, getenv("ACTOR_COMM") ?: argv[1]);
	if (argc > 3)
		descriptor = argv[3];
	type.descriptor = descriptor;

	if (!strcmp(life, "waited"))
		bnd_wait_for_service(NULL, "nobody", 100, &(bnd_binder *){ NULL });
	if (!strcmp(life, "subscribed") || !strcmp(life, "unsubscribed")) {
		check(bnd_wait_for_service(NULL, "manager", BND_FOREVER, &(bnd_binder *){ NULL }));
		subscribe(*life == 'u');
	}
	check(bnd_add_service(NULL, argv[1], bnd_binder_new(&type, NULL), false));
	if (!strcmp(life, "rejoined")) {
		enter_and_exit();
		check(bnd_pool_join(NULL));
	}
	if (!strcmp(life, "loop"))
		run_event_loop();
	if (threads)
		check(bnd_pool_start(NULL, threads));
	return pause();
}
