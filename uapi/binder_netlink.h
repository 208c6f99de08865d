/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* The generic netlink report of a troubled transaction, as in Linux 6.18. */
#ifndef BINDERY_UAPI_BINDER_NETLINK_H
#define BINDERY_UAPI_BINDER_NETLINK_H

#define BINDER_FAMILY_NAME	"binder"
#define BINDER_FAMILY_VERSION	1
#define BINDER_MCGRP_REPORT	"report"

enum {
	BINDER_CMD_REPORT = 1,
};

/* Each is a __u32 unless noted. */
enum {
	BINDER_A_REPORT_ERROR		= 1,	/* a BR_ code */
	BINDER_A_REPORT_CONTEXT		= 2,	/* a string */
	BINDER_A_REPORT_FROM_PID	= 3,
	BINDER_A_REPORT_FROM_TID	= 4,
	BINDER_A_REPORT_TO_PID		= 5,	/* absent if not known */
	BINDER_A_REPORT_TO_TID		= 6,	/* likewise */
	BINDER_A_REPORT_IS_REPLY	= 7,	/* a flag */
	BINDER_A_REPORT_FLAGS		= 8,
	BINDER_A_REPORT_CODE		= 9,
	BINDER_A_REPORT_DATA_SIZE	= 10,
	BINDER_A_REPORT_MAX		= BINDER_A_REPORT_DATA_SIZE,
};

#endif /* BINDERY_UAPI_BINDER_NETLINK_H */
