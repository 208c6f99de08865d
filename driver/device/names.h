/* SPDX-License-Identifier: GPL-2.0 */
/* The "devices" parameter: the names of the devices in /dev and in each new binderfs mount. */
#ifndef BINDERY_NAMES_H
#define BINDERY_NAMES_H

#include <linux/types.h>

/* Return: NULL past the last name. */
const char *bindery_name_after(const char *name);

#define bindery_for_each_name(name) \
	for (const char *name = bindery_name_after(NULL); name; name = bindery_name_after(name))

bool bindery_name_is_listed(const char *name);
/* Logs what is wrong with a name of the list. Return: -EINVAL, or -EEXIST if it is a repeat. */
int bindery_name_check(const char *name);

int bindery_names_init(void);
void bindery_names_exit(void);

#endif /* BINDERY_NAMES_H */
