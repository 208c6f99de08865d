/* SPDX-License-Identifier: MIT */
#ifndef TOOLS_MODULE_H
#define TOOLS_MODULE_H

#define DROP_IN_NAME "binder_linux"

/* The name under which Bindery's driver is loaded, or NULL. */
const char *bindery_module(void);

#endif /* TOOLS_MODULE_H */
