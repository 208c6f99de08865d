// SPDX-License-Identifier: GPL-2.0
#include "binderfs.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "selftests/support/os/check.h"

int mount_binderfs(const char *directory, const char *options)
{
	CHECK(!mkdir(directory, 0755) || errno == EEXIST);
	return error_of(mount("binder", directory, "binder", 0, options));
}

int open_control(const char *directory)
{
	char path[PATH_MAX];
	int control;

	(void)snprintf(path, sizeof(path), "%s/binder-control", directory);
	control = open(path, O_RDONLY | O_CLOEXEC);
	CHECK(control >= 0);
	return control;
}

int request_device(int control, const char *name, struct binderfs_device *answer)
{
	*answer = (struct binderfs_device){ 0 };
	(void)snprintf(answer->name, sizeof(answer->name), "%s", name);
	return error_of(ioctl(control, BINDER_CTL_ADD, answer));
}

int add_device(const char *directory, const char *name)
{
	const int control = open_control(directory);
	struct binderfs_device answer;
	const int error = request_device(control, name, &answer);

	close(control);
	return error;
}
