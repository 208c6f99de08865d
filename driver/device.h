/* SPDX-License-Identifier: GPL-2.0 */
/* The plain character devices that the "devices" parameter names. */
#ifndef BINDERY_DEVICE_H
#define BINDERY_DEVICE_H

struct bindery_context;
struct file;

struct bindery_context *bindery_device_context(const struct file *file);
const char *bindery_device_name(unsigned int index);

int bindery_devices_init(void);
void bindery_devices_enable(void);
void bindery_devices_exit(void);

#endif /* BINDERY_DEVICE_H */
