// SPDX-License-Identifier: MIT
#include <limits.h>
#include <mntent.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "binderctl.h"
#include "system.h"

/* Return: what follows @text in the first line to have it, until the next call; or NULL. */
static char *find_in_file(const char *path, const char *text)
{
	static size_t capacity;
	static char *line;
	FILE *file = fopen(path, "re");
	char *found = NULL;

	if (!file)
		return NULL;
	while (!found && getline(&line, &capacity, file) > 0)
		found = strstr(line, text);
	fclose(file);
	return found ? found + strlen(text) : NULL;
}

bool file_has(const char *text, const char *format, ...)
{
	char path[PATH_MAX];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(path, sizeof(path), format, arguments);
	va_end(arguments);
	return find_in_file(path, text);
}

bool is_module_loaded(const char *name)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "/sys/module/%s", name);
	return !access(path, F_OK);
}

const char *find_binderfs(const char *option)
{
	FILE *mounts = setmntent("/proc/self/mounts", "re");
	const struct mntent *mount;

	if (!mounts)
		return NULL;
	while ((mount = getmntent(mounts)))
		if ((!strcmp(mount->mnt_type, "binder") || !strcmp(mount->mnt_type, "bindery")) &&
		    (!option || hasmntopt(mount, option)))
			break;
	endmntent(mounts);
	return mount ? mount->mnt_dir : NULL;
}

/* The driver gives the pids of our namespace, but /proc may have been mounted in another. */
static bool shares_the_drivers_pids(void)
{
	char self[16] = "";

	return readlink("/proc/self", self, sizeof(self) - 1) > 0 &&
	       strtol(self, NULL, 10) == getpid();
}

const char *process_name(pid_t pid)
{
	static char name[64];
	size_t length;
	FILE *file;

	snprintf(name, sizeof(name), "/proc/%d/comm", pid);
	file = shares_the_drivers_pids() ? fopen(name, "re") : NULL;
	if (!file)
		return "?";
	length = fread(name, 1, sizeof(name), file);
	fclose(file);
	name[length ? length - 1 : 0] = '\0';
	return name;
}

const char *process_halt(pid_t pid)
{
	char path[64], *cgroup;

	if (!shares_the_drivers_pids())
		return NULL;
	if (file_has("State:\tT", "/proc/%d/status", pid))
		return "stopped by a signal";
	if (file_has("State:\tt", "/proc/%d/status", pid))
		return "stopped by a debugger";
	snprintf(path, sizeof(path), "/proc/%d/cgroup", pid);
	cgroup = find_in_file(path, "0::");
	if (cgroup && file_has("frozen 1", "/sys/fs/cgroup%.*s/cgroup.events",
			       (int)strcspn(cgroup, "\n"), cgroup))
		return "frozen with its cgroup";
	return NULL;
}

const char *process_label(pid_t pid)
{
	char label[96];

	snprintf(label, sizeof(label), "%s[%d]", process_name(pid), pid);
	return escaped(label);
}
