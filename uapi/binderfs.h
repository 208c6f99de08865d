/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* The ioctl of a binderfs mount's binder-control, as in <linux/android/binderfs.h>. */
#ifndef BINDERY_UAPI_BINDERFS_H
#define BINDERY_UAPI_BINDERFS_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define BINDERFS_MAX_NAME 255

/* The caller gives the name; the driver fills in the device number. */
struct binderfs_device {
	char name[BINDERFS_MAX_NAME + 1];
	__u32 major;
	__u32 minor;
};

#define BINDER_CTL_ADD _IOWR('b', 1, struct binderfs_device)

#endif /* BINDERY_UAPI_BINDERFS_H */
