/* SPDX-License-Identifier: GPL-2.0 */
/* The misc devices that the "devices" parameter names. */
#ifndef BINDERY_PLAIN_H
#define BINDERY_PLAIN_H

#include <linux/miscdevice.h>

struct bindery_device {
	struct list_head entry;
	struct miscdevice misc;
	struct bindery_context *context;
};

int bindery_devices_init(void);
/* For when binderfs is another driver's: adds the devices that only a mount would have had. */
int bindery_devices_replace_binderfs(void);
void bindery_devices_enable(void);
void bindery_devices_exit(void);

#endif /* BINDERY_PLAIN_H */
