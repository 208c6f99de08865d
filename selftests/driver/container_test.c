// SPDX-License-Identifier: GPL-2.0
/* How Waydroid and redroid start, step by step, from a host with no driver loaded. */
#include <fcntl.h>
#include <sched.h>
#include <sys/mount.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "selftests/support/raw/binderfs.h"
#include "selftests/support/test.h"
#include "slow_harness.h"

#define DEVICES 3
#define GROUP "android"
#define CGROUP CGROUPS GROUP
#define SYSTEM_USER 1000

static const char *const android_names[DEVICES] = { "binder", "vndbinder", "hwbinder" };
static const char *const anbox_names[DEVICES] = { "anbox-binder", "anbox-vndbinder",
						  "anbox-hwbinder" };

static int shell(const char *command)
{
	return system(command); /* NOLINT(cert-env33-c): the steps are commands */
}

/* Valid until the next call. */
static const char *in_dev(const char *name)
{
	static char path[64];

	(void)snprintf(path, sizeof(path), "/dev/%s", name);
	return path;
}

static bool has_binderfs(void)
{
	return file_has("/proc/filesystems", "\tbinder\n");
}

FIXTURE(host){};

FIXTURE_SETUP(host)
{
	CHECK_EQ(0, shell("use-driver none && mkdir -p /sbin /lib/modules/$(uname -r) && "
			  "ln -sf /usr/local/bin/kmod /sbin/modprobe && "
			  "ln -sf /usr/local/bin/kmod /sbin/depmod && "
			  "cp /lib/modules/bindery.ko /lib/modules/$(uname -r) && "
			  "/sbin/depmod 2>/dev/null"));
	CHECK(!has_binderfs());
	enter_private_mounts();
}

FIXTURE_TEARDOWN_PARENT(host)
{
	CHECK_EQ(0, shell("use-driver none && rm -rf /sbin/modprobe /sbin/depmod "
			  "/lib/modules/$(uname -r) /dev/*binder* /dev/features && "
			  "use-driver bindery"));
}

struct container {
	/* The host's devices, which the container sees under Android's names. */
	const char *const *devices;
	struct peer peer;
};

static void bind_devices(const char *const *devices)
{
	CHECK_EQ(0, mkdir("dev", 0755));
	CHECK_EQ(0, mount("tmpfs", "dev", "tmpfs", 0, "mode=755"));
	CHECK_EQ(0, chdir("dev"));
	for (int i = 0; devices && i < DEVICES; i++) {
		CHECK_EQ(0, mknod(android_names[i], S_IFREG, 0));
		CHECK_EQ(0, mount(in_dev(devices[i]), android_names[i], NULL, MS_BIND, NULL));
	}
	CHECK_EQ(0, mount(".", "/dev", NULL, MS_MOVE, NULL));
}

/* What Android's init does when it has been given no devices. */
static void mount_own_devices(void)
{
	CHECK_EQ(0, mount_binderfs("/dev/binderfs", "stats=global"));
	CHECK_EQ(
		0,
		shell("cd /dev && chmod 755 binderfs && test -d binderfs/binder_logs && "
		      "for name in binder hwbinder vndbinder; do "
		      "ln -s /dev/binderfs/$name $name && chmod 666 binderfs/$name || exit; done"));
}

/* Runs a manager on each device, and answers a call on /dev/binder at each signal. */
static void run_android(const struct peer *unused, void *host)
{
	struct endpoint *managers[DEVICES];
	struct binder_transaction_data call;
	char event;

	CHECK_EQ(1, getpid());
	CHECK_EQ(0, setuid(SYSTEM_USER));
	for (int i = 0; i < DEVICES; i++) {
		managers[i] = open_manager(in_dev(android_names[i]));
		call_manager(in_dev(android_names[i]), managers[i]);
	}
	peer_signal(host);

	while (read(((const struct peer *)host)->channel, &event, 1) == 1) {
		endpoint_set_blocking(managers[0], true);
		command(managers[0], BC_ENTER_LOOPER, NULL);
		peer_signal(host);
		call = expect_call(managers[0]);
		/* The host has no pid in here. */
		CHECK_EQ(0, call.sender_pid);
		CHECK_EQ(0, call.sender_euid);
		free_buffer(managers[0], &call);
		post_reply(managers[0], NULL);
	}
}

static void run_container(const struct peer *host, void *argument)
{
	const struct container *container = argument;
	struct peer init;

	enter_cgroup(GROUP);
	enter_private_mounts();
	bind_devices(container->devices);
	if (!container->devices)
		mount_own_devices();
	CHECK_EQ(0, unshare(CLONE_NEWPID | CLONE_NEWIPC));
	init = peer_start(run_android, (void *)host);
	peer_join(&init);
}

static void start(struct container *container)
{
	container->peer = peer_start(run_container, container);
	peer_wait(&container->peer);
}

static void stop(const struct container *container)
{
	CHECK_EQ(0, shutdown(container->peer.channel, SHUT_WR));
	peer_join(&container->peer);
	CHECK(!rmdir(CGROUP) || errno == EBUSY);
}

/* Everything after the driver is loaded, with the result that adding each device must have. */
static void run_waydroid(int added)
{
	struct container container = { .devices = anbox_names };
	struct endpoint *session;

	CHECK(has_binderfs());
	CHECK_EQ(0, mount_binderfs("/dev/binderfs", NULL));
	for (int i = 0; i < DEVICES; i++)
		CHECK_EQ(added, add_device("/dev/binderfs", anbox_names[i]));
	/* Waydroid ignores the status: the names may be in /dev already. */
	shell("ln -s /dev/binderfs/* /dev/ 2>/dev/null");
	for (int i = 0; i < DEVICES; i++)
		CHECK_EQ(0, chmod(in_dev(anbox_names[i]), 0666));
	start(&container);

	/* A call to a suspended container is answered when that wakes. */
	session = endpoint_open_at("/dev/anbox-binder", DEFAULT_MAP_SIZE);
	peer_signal(&container.peer);
	peer_wait(&container.peer);
	freeze_cgroup(GROUP);
	send_call(session, 0, NULL);
	CHECK(!is_readable(session));
	thaw_cgroup(GROUP);
	finish_call(session);

	endpoint_close(session);
	stop(&container);
	CHECK_EQ(0, umount("/dev/binderfs"));
}

TEST_F(host, waydroid_loads_the_driver)
{
	ASSERT_EQ(0, shell("/sbin/modprobe binder_linux "
			   "'devices=\"anbox-binder,anbox-vndbinder,anbox-hwbinder\"'"));
	run_waydroid(EEXIST);
}

TEST_F(host, waydroid_finds_only_binderfs)
{
	ASSERT_EQ(0, shell("/sbin/modprobe bindery devices="));
	run_waydroid(0);
}

/* Each could become the manager of its three devices, so they share none. */
static void run_side_by_side(struct container *first, struct container *second)
{
	start(first);
	start(second);
	stop(second);
	stop(first);
}

TEST_F(host, redroid_mounts_binderfs_in_each_container)
{
	struct container first = { 0 }, second = { 0 };

	ASSERT_EQ(0, shell("/sbin/modprobe binder_linux devices=\"binder,hwbinder,vndbinder\""));
	run_side_by_side(&first, &second);
}

TEST_F(host, redroid_is_given_plain_devices)
{
	static const char *const names[] = { "binder1", "binder2", "binder3",
					     "binder4", "binder5", "binder6" };
	struct container first = { .devices = names }, second = { .devices = names + DEVICES };

	ASSERT_EQ(0, shell("/sbin/modprobe binder_linux "
			   "devices=binder1,binder2,binder3,binder4,binder5,binder6 && "
			   "chmod 666 /dev/binder*"));
	run_side_by_side(&first, &second);
}

TEST_F(host, a_mount_loads_the_driver_and_pins_it)
{
	ASSERT_EQ(0, mount_binderfs("fs", NULL));
	ASSERT_NE(0, shell("rmmod bindery 2>/dev/null"));
	ASSERT_EQ(0, umount("fs"));
}

TEST_HARNESS_MAIN
