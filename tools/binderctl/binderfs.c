// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/ioctl.h>
#include <uapi/binderfs.h>
#include <unistd.h>

#include "binderctl.h"

int add_device_command(char **operands)
{
	const char *name = operands[0], *mount = operands[1] ?: "/dev/binderfs";
	struct binderfs_device device = { 0 };
	char path[PATH_MAX];
	int control;

	if (!*name || strlen(name) > BINDERFS_MAX_NAME || strchr(name, '/'))
		fail(EXIT_USAGE, "a device's name has 1 to %d bytes, and no '/'",
		     BINDERFS_MAX_NAME);
	snprintf(device.name, sizeof(device.name), "%s", name);

	snprintf(path, sizeof(path), "%s/binder-control", mount);
	control = open(path, O_RDONLY | O_CLOEXEC);
	if (control < 0 && errno == ENOENT)
		fail(EXIT_UNAVAILABLE, "binderfs is not mounted on %s; see 'binderctl doctor'",
		     escaped(mount));
	if (control < 0)
		fail(EXIT_UNAVAILABLE, "cannot open %s: %m", escaped(path));

	snprintf(path, sizeof(path), "%s/%s", mount, name);
	if (ioctl(control, BINDER_CTL_ADD, &device))
		fail(EXIT_FAILURE, "cannot add %s: %s", escaped(path),
		     errno == ENOSPC ? "no more devices are allowed" : strerror(errno));
	close(control);

	if (options.json) {
		json_open(options.json, NULL, '{');
		json_string(options.json, "path", path);
		json_integer(options.json, "major", device.major);
		json_integer(options.json, "minor", device.minor);
		json_close(options.json, '}');
	} else {
		puts(escaped(path));
	}
	return EXIT_SUCCESS;
}
