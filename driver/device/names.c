// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <linux/slab.h>
#include <uapi/binderfs.h>

#include "device/binderfs.h"
#include "device/names.h"

static char *devices = "binder,hwbinder,vndbinder";
module_param(devices, charp, 0444);
MODULE_PARM_DESC(devices, "Names of the devices to create, separated by commas");

/* A copy of the parameter, with a NUL after each name. */
static char *names;
static size_t names_size;

const char *bindery_name_after(const char *name)
{
	size_t offset = name ? name - names + strlen(name) + 1 : 0;

	return offset < names_size ? names + offset : NULL;
}

static const char *find(const char *wanted)
{
	bindery_for_each_name(name) {
		if (!strcmp(name, wanted))
			return name;
	}
	return NULL;
}

bool __init bindery_name_is_listed(const char *name)
{
	return find(name);
}

/* It must do both in /dev and in binderfs. */
int __init bindery_name_check(const char *name)
{
	static const char *const reserved[] = {
		"", ".", "..", BINDERFS_CONTROL, BINDERFS_FEATURES, BINDERFS_LOGS,
	};

	if (strlen(name) > BINDERFS_MAX_NAME || strpbrk(name, "/!") ||
	    match_string(reserved, ARRAY_SIZE(reserved), name) >= 0) {
		pr_err("devices=: \"%*pE\" is not a valid device name\n", (int)strlen(name), name);
		return -EINVAL;
	}
	if (find(name) != name) {
		pr_err("devices=: /dev/%s already exists earlier in the list\n", name);
		return -EEXIST;
	}
	return 0;
}

int __init bindery_names_init(void)
{
	if (!*devices)
		return 0;
	names = kstrdup(devices, GFP_KERNEL);
	if (!names)
		return -ENOMEM;
	names_size = strlen(names) + 1;
	strreplace(names, ',', '\0');
	return 0;
}

void bindery_names_exit(void)
{
	kfree(names);
}
