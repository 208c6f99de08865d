// SPDX-License-Identifier: MIT
/* What stands at the devices' paths, and who may manage each device. */

#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <linux/magic.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/sysmacros.h>
#include <tools/common/module.h>
#include <unistd.h>

#include "binderctl.h"
#include "doctor.h"

static bool is_device_name(const char *name)
{
	static const char *const patterns[] = {
		"binder",	"hwbinder",	  "vndbinder",	     "binder[0-9]*",
		"anbox-binder", "anbox-hwbinder", "anbox-vndbinder",
	};

	for (size_t i = 0; i < ARRAY_SIZE(patterns); i++)
		if (!fnmatch(patterns[i], name, 0))
			return true;
	return driver_has_device(name);
}

static int may_be_device(const struct dirent *entry)
{
	return is_plain_word(entry->d_name) && is_device_name(entry->d_name);
}

static bool is_on_binderfs(const char *path)
{
	struct statfs filesystem;

	return !statfs(path, &filesystem) && filesystem.f_type == BINDERFS_SUPER_MAGIC;
}

/* A container may have been given one of the host's devices under another name. */
static bool is_live_device(const char *path)
{
	char target[PATH_MAX];
	struct stat node;

	if (stat(path, &node) || !S_ISCHR(node.st_mode))
		return false;
	if (is_on_binderfs(path) || access("/sys/dev/char", F_OK))
		return true;
	return realpath(formatted("/sys/dev/char/%u:%u", major(node.st_rdev), minor(node.st_rdev)),
			target) &&
	       is_device_name(strrchr(target, '/') + 1);
}

static bool should_have_node(const char *name)
{
	return !access(formatted("/sys/class/bindery/%s", name), F_OK) ||
	       (bindery_module() && driver_has_device(name) &&
		!access(formatted("/sys/class/misc/%s", name), F_OK));
}

/* Return: the command that removes it, or NULL if it belongs there. */
static const char *way_to_remove(const char *name, const char *path, const char **kind)
{
	struct stat status;

	if (lstat(path, &status) || is_live_device(path))
		return NULL;
	if (S_ISDIR(status.st_mode)) {
		*kind = "directory";
		return is_on_binderfs(path) ? formatted("umount %s && rmdir %s", path, path) :
					      formatted("rmdir %s", path);
	}
	/* It may be waiting for binderfs to be mounted. */
	if (S_ISLNK(status.st_mode) && !should_have_node(name))
		return NULL;
	*kind = S_ISLNK(status.st_mode) ? "link" : S_ISREG(status.st_mode) ? "file" : "node";
	return formatted("rm %s", path);
}

/* Only a load makes nodes that the kernel will also remove. */
static const char *with_reload(const char *commands)
{
	const char *module = bindery_module(), *devices = driver_parameter("devices") ?: "";
	const char *count = driver_parameter("num_devices") ?: "0";
	bool is_numbered = strcmp(count, "0") != 0;

	if (!is_plain_word(devices))
		return formatted("as root, run '%s', and load the module again", commands);
	return formatted("stop whatever uses the driver, and as root run "
			 "'%s && modprobe -r %s && modprobe %s devices=%s%s%s'",
			 commands, module, module, devices, is_numbered ? " num_devices=" : "",
			 is_numbered ? count : "");
}

bool check_stale_paths(void)
{
	const char *commands = NULL, *found = NULL;
	struct dirent **entries = NULL;
	int count = scandir("/dev", &entries, may_be_device, versionsort);
	bool needs_reload = false;

	for (int i = 0; i < count; i++) {
		const char *name = entries[i]->d_name, *path = formatted("/dev/%s", name), *kind;
		const char *command = way_to_remove(name, path, &kind);

		if (command) {
			commands = commands ? formatted("%s && %s", commands, command) : command;
			found = formatted("%s%sthe %s %s", found ?: "", found ? ", " : "", kind,
					  path);
			needs_reload |= should_have_node(name);
		}
		free(entries[i]);
	}
	free(entries);
	return !commands || report("stale path", PROBLEM,
				   needs_reload ? with_reload(commands) :
						  formatted("as root, run '%s'", commands),
				   "in the way of a device: %s", found);
}

struct post {
	long long has_manager, manager_uid, refused_uid;
};

/* Other drivers say nothing in fdinfo. */
static struct post read_post(const char *path)
{
	struct post post = { .manager_uid = -1, .refused_uid = -1 };
	int device = open(path, O_RDONLY | O_CLOEXEC);
	char line[128];
	FILE *info;

	if (device < 0)
		return post;
	info = fopen(formatted("/proc/self/fdinfo/%d", device), "re");
	while (info && fgets(line, sizeof(line), info)) {
		char *value = line;
		const char *key = strsep(&value, ":");
		long long number = value ? strtoll(value, NULL, 10) : -1;

		if (!strcmp(key, "has_manager"))
			post.has_manager = number;
		else if (!strcmp(key, "manager_uid"))
			post.manager_uid = number;
		else if (!strcmp(key, "refused_uid"))
			post.refused_uid = number;
	}
	if (info)
		fclose(info);
	close(device);
	return post;
}

static void check_manager_uid(const char *path)
{
	struct post post = read_post(path);
	const char *remedy = formatted("as root, run 'binderctl forget-manager --device %s'",
				       is_plain_word(path) ? path : "PATH");

	if (post.has_manager || post.manager_uid < 0)
		return;
	if (post.refused_uid >= 0)
		report("manager's uid", PROBLEM, remedy,
		       "%s refused a manager with uid %lld, because its first had uid %lld",
		       escaped(path), post.refused_uid, post.manager_uid);
	else if (post.manager_uid != geteuid())
		report("manager's uid", NOTE, remedy,
		       "%s will refuse any manager but one with uid %lld, as its first had",
		       escaped(path), post.manager_uid);
}

/* Links are left to the directory that they lead to. */
static void check_manager_uids_in(const char *directory, int (*filter)(const struct dirent *),
				  const struct stat *checked)
{
	struct dirent **entries = NULL;
	int count = scandir(directory, &entries, filter, versionsort);

	for (int i = 0; i < count; i++) {
		const char *path = formatted("%s/%s", directory, entries[i]->d_name);
		struct stat node;

		if (!lstat(path, &node) && S_ISCHR(node.st_mode) &&
		    node.st_rdev != checked->st_rdev && is_live_device(path))
			check_manager_uid(path);
		free(entries[i]);
	}
	free(entries);
}

void check_manager_uids(const char *chosen)
{
	struct stat node = { 0 };

	if (is_live_device(chosen) && !stat(chosen, &node))
		check_manager_uid(chosen);
	check_manager_uids_in("/dev", may_be_device, &node);
	check_manager_uids_in("/dev/binderfs", NULL, &node);
}
