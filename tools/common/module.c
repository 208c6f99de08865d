// SPDX-License-Identifier: MIT
#include <stddef.h>
#include <unistd.h>

#include "module.h"

const char *bindery_module(void)
{
	if (!access("/sys/module/bindery", F_OK))
		return "bindery";
	/* Other drivers of that name lack the parameter. */
	if (!access("/sys/module/" DROP_IN_NAME "/parameters/max_devices", F_OK))
		return DROP_IN_NAME;
	return NULL;
}
