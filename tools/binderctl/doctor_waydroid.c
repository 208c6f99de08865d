// SPDX-License-Identifier: MIT
/*
 * Waydroid saves the names of its three devices at "waydroid init". When it starts, it is content
 * with any of several names for each, and then fails if the saved one is not among those it found.
 */

#include <string.h>
#include <unistd.h>

#include "binderctl.h"
#include "doctor.h"
#include "system.h"

#define CONFIGURATION "/var/lib/waydroid/waydroid.cfg"
#define BLANKS " \t\r\n"

static struct kind {
	const char *key;
	char accepted[4][20]; /* it makes the first if it finds none */
	const char *saved;
} kinds[] = {
	{ .key = "binder", .accepted = { "anbox-binder", "puddlejumper", "bonder", "binder" } },
	{ .key = "vndbinder",
	  .accepted = { "anbox-vndbinder", "vndpuddlejumper", "vndbonder", "vndbinder" } },
	{ .key = "hwbinder",
	  .accepted = { "anbox-hwbinder", "hwpuddlejumper", "hwbonder", "hwbinder" } },
};

static void take_setting(char *line)
{
	char *rest, *key = strtok_r(line, "=:" BLANKS, &rest);
	char *value = strtok_r(NULL, "=:" BLANKS, &rest);

	if (!value || !is_plain_word(value) || strpbrk(value, "/,"))
		return;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (!strcasecmp(key, kinds[i].key))
			kinds[i].saved = formatted("%s", value);
}

const char *waydroid_devices(void)
{
	FILE *file = fopen(CONFIGURATION, "re");
	bool is_in_section = false;
	size_t capacity = 0;
	char *line = NULL;

	if (!file)
		return NULL;
	while (getline(&line, &capacity, file) > 0) {
		if (*line == '[')
			is_in_section = !strncmp(line, "[waydroid]", strlen("[waydroid]"));
		else if (is_in_section)
			take_setting(line);
	}
	free(line);
	fclose(file);
	if (!kinds[0].saved || !kinds[1].saved || !kinds[2].saved)
		return NULL;
	return formatted("%s,%s,%s", kinds[0].saved, kinds[1].saved, kinds[2].saved);
}

static bool exists(const char *name)
{
	return !access(formatted("/dev/%s", name), F_OK);
}

static const char *found_name(const struct kind *kind)
{
	for (size_t i = 0; i < ARRAY_SIZE(kind->accepted); i++)
		if (exists(kind->accepted[i]))
			return kind->accepted[i];
	return NULL;
}

static bool lacks_a_kind(void)
{
	return !found_name(&kinds[0]) || !found_name(&kinds[1]) || !found_name(&kinds[2]);
}

/* It loads the module for those, if none is loaded, and otherwise needs binderfs. */
static bool can_add_devices(void)
{
	return !driver_parameter("devices") || file_has("\tbinder\n", "/proc/filesystems");
}

/* When it adds any, it also links all that a new binderfs has into /dev. */
static bool will_exist(const struct kind *kind)
{
	if (exists(kind->saved))
		return true;
	if (!lacks_a_kind() || !can_add_devices())
		return false;
	return driver_has_device(kind->saved) ||
	       (!found_name(kind) && !strcmp(kind->saved, kind->accepted[0]));
}

void check_waydroid(void)
{
	const char *missing = "", *links = "";

	if (!waydroid_devices()) {
		if (!access(CONFIGURATION, F_OK) || errno == EACCES)
			report("waydroid", NOTE, NULL,
			       "no names of devices could be read from " CONFIGURATION);
		return;
	}
	for (const struct kind *kind = kinds; kind < kinds + ARRAY_SIZE(kinds); kind++) {
		if (will_exist(kind))
			continue;
		missing = formatted("%s /dev/%s", missing, kind->saved);
		links = formatted("%s%sln -sfn %s /dev/%s", links, *links ? " && " : "",
				  found_name(kind) ?: kind->accepted[0], kind->saved);
	}
	if (!*missing) {
		report("waydroid", FINE, NULL, "it will find the devices that it saved");
		return;
	}
	report("waydroid", PROBLEM,
	       lacks_a_kind() && !can_add_devices() ?
		       "replace the loaded driver, which has no binderfs to add them in" :
		       formatted("as root, run 'waydroid init -f' to save the present names; or, "
				 "until the next boot, '%s'",
				 links),
	       "it saved the names of devices that do not exist:%s", missing);
}
