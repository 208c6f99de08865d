// SPDX-License-Identifier: MIT
/* Whether binder is here for Android containers, and what would trip them up. */

#include <fnmatch.h>
#include <glob.h>
#include <linux/major.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <tools/common/module.h>
#include <unistd.h>

#include "binderctl.h"
#include "doctor.h"
#include "system.h"

static const char *const android_names[] = { "binder", "hwbinder", "vndbinder" };

struct containers {
	bool is_running;
	const char *with_copy; /* the /proc directory of one that has a copy of a host's node */
};

static bool has_copied_node(const char *process)
{
	struct stat node, ours;

	return !lstat(formatted("%s/root/dev/binder", process), &node) && S_ISCHR(node.st_mode) &&
	       major(node.st_rdev) == MISC_MAJOR && !stat("/dev", &ours) &&
	       node.st_dev != ours.st_dev;
}

/* A container has a device bound to /dev/binder, or a binderfs that we do not have. */
static void look_at_mounts(const char *process, struct containers *containers)
{
	FILE *mounts = fopen(formatted("%s/mountinfo", process), "re");
	char *line = NULL, numbers[32];
	size_t capacity = 0;

	if (!mounts)
		return;
	while (getline(&line, &capacity, mounts) > 0) {
		containers->is_running |= !fnmatch("* /* /dev/binder *", line, 0) &&
					  fnmatch("* / /dev/binder *", line, 0) != 0;
		if (!strstr(line, " - binder ") || sscanf(line, "%*s %*s %31s", numbers) != 1 ||
		    file_has(formatted(" %s ", numbers), "/proc/self/mountinfo"))
			continue;
		containers->is_running = true;
		if (!containers->with_copy && has_copied_node(process))
			containers->with_copy = formatted("%s", process);
	}
	free(line);
	fclose(mounts);
}

static const struct containers *find_containers(void)
{
	static struct containers containers;
	static bool has_looked;
	glob_t processes;

	if (!has_looked && !glob("/proc/[1-9]*", 0, NULL, &processes)) {
		for (size_t i = 0; i < processes.gl_pathc; i++)
			look_at_mounts(processes.gl_pathv[i], &containers);
		globfree(&processes);
	}
	has_looked = true;
	return &containers;
}

/* Whether the driver was set up as the containers' guides say, or as check_copied_nodes() does. */
static bool is_loaded_for_containers(void)
{
	const char *devices = driver_parameter("devices"), *ours = bindery_module();
	struct stat node;

	if (!devices)
		return false;
	return (ours && !strcmp(ours, DROP_IN_NAME)) || !*devices || strstr(devices, "anbox-") ||
	       !fnmatch("*binder[0-9]*", devices, 0) || !access("/sys/class/bindery", F_OK) ||
	       (driver_has_device("binder") && lstat("/dev/binder", &node));
}

bool is_container_host(void)
{
	return waydroid_devices() || is_loaded_for_containers() || find_containers()->is_running;
}

void check_copied_nodes(void)
{
	const char *process = find_containers()->with_copy, *paths = "", *remedy;
	const char *waydroids = formatted(",%s,", waydroid_devices() ?: "");

	for (size_t i = 0; i < ARRAY_SIZE(android_names); i++) {
		const char *path = formatted("/dev/%s", android_names[i]);
		struct stat node;

		/* Waydroid could not start without the nodes that it saved. */
		if (!lstat(path, &node) && S_ISCHR(node.st_mode) &&
		    !strstr(waydroids, formatted(",%s,", android_names[i])))
			paths = formatted("%s %s", paths, path);
	}
	/* Without binderfs, a container has no devices of its own for them to displace. */
	if (!file_has("\tbinder\n", "/proc/filesystems") || (!*paths && !process))
		return;

	remedy = formatted("if only containers use binder here, as root run 'rm%s' and restart "
			   "them; the drop-in " DROP_IN_NAME " makes no such nodes",
			   paths);
	if (process)
		report("plain nodes", PROBLEM, *paths ? remedy : "restart that container",
		       "the container of process %s has a copy of the host's /dev/binder, and shares it with any other that has",
		       process + strlen("/proc/"));
	else
		report("plain nodes", NOTE, remedy,
		       "each privileged container would get a copy of%s, and all would share them",
		       paths);
}

/* A new binderfs has the names that the module was loaded with, and a second load changes none. */
void check_redroids_names(void)
{
	const char *ours = bindery_module();

	if (ours && !strcmp(ours, DROP_IN_NAME) && driver_has_device("anbox-binder") &&
	    !driver_has_device("binder"))
		report("redroid", NOTE,
		       "only if you want redroid too, as root run 'mkdir -p /etc/modules-load.d && "
		       "echo " DROP_IN_NAME " >/etc/modules-load.d/" DROP_IN_NAME
		       ".conf' and reboot",
		       "the driver has Waydroid's names, which is right for Waydroid; "
		       "redroid's binderfs would have no binder");
}

void check_ashmem(void)
{
	if (access("/dev/ashmem", F_OK))
		report("ashmem", NOTE,
		       "give redroid the argument 'androidboot.use_memfd=1'; Waydroid needs nothing",
		       "there is none, so an Android container must use memfd");
}
