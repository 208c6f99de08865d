// SPDX-License-Identifier: MIT
#include <string.h>
#include <sys/stat.h>

#include "binderctl.h"
#include "system.h"

static char *join(const char *directory, const char *name)
{
	char *path;

	return require_memory(asprintf(&path, "%s/%s", directory, name) < 0 ? NULL : path);
}

bool is_socket_address(const char *device)
{
	return device && device[strcspn(device, "/:")] == ':';
}

const char *chosen_device(void)
{
	const char *device = options.device ?: getenv("BINDERY_DEVICE");

	return device && *device ? device : NULL;
}

const char *device_path(const char *name)
{
	const char *directories[] = { ".", "/dev", "/dev/binderfs", find_binderfs(NULL) };

	if (!*name)
		fail(EXIT_USAGE, "--device takes a name or a path, such as hwbinder");
	if (strpbrk(name, "/:"))
		return name;
	for (size_t i = 0; i < ARRAY_SIZE(directories) && directories[i]; i++) {
		char *path = join(directories[i], name);
		struct stat file;

		if (!stat(path, &file) && S_ISCHR(file.st_mode))
			return path;
		free(path);
	}
	return join("/dev", name);
}
