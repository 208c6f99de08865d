/* SPDX-License-Identifier: GPL-2.0 */
/* The plain character devices that the "devices" parameter names. */
#ifndef BINDERY_PLAIN_H
#define BINDERY_PLAIN_H

#include <linux/miscdevice.h>

struct bindery_device {
	struct list_head entry;
	struct miscdevice misc;
	struct bindery_context *context;
};

const char *bindery_device_name(unsigned int index);

int bindery_devices_init(void);
void bindery_devices_enable(void);
void bindery_devices_exit(void);

#endif /* BINDERY_PLAIN_H */
