// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <sys/ioctl.h>
#include <uapi/bindery.h>
#include <unistd.h>

#include "binderctl.h"

int forget_manager_command(char **operands)
{
	const char *path = chosen_device() ?: DEFAULT_DEVICE;
	int device = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);

	if (device < 0)
		fail(EXIT_UNAVAILABLE, "cannot open %s: %m", escaped(path));
	if (ioctl(device, BINDERY_FORGET_MANAGER_UID)) {
		if (errno == EPERM)
			fail(EXIT_FAILURE, "only root may do that to %s", escaped(path));
		fail(EXIT_UNAVAILABLE, "%s is not a device of Bindery 0.2 or later", escaped(path));
	}
	close(device);

	if (options.json) {
		json_open(options.json, NULL, '{');
		json_string(options.json, "path", path);
		json_close(options.json, '}');
	}
	return EXIT_SUCCESS;
}
