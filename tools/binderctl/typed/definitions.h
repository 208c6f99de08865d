/* SPDX-License-Identifier: MIT */
/* The AIDL that the options name. A mistake in it ends the program. */
#ifndef BINDERCTL_DEFINITIONS_H
#define BINDERCTL_DEFINITIONS_H

#include <bindery/bindery.h>
#include <tools/aidl/front/front.h>

/* Memory that lasts as long as the program. */
extern struct aidl_run *const arena;

/* For --aidl: a file, or a folder above packages. */
void add_definitions(const char *path);
bool has_definitions(void);
/* @name may be a peer's. NULL if there is no such type. */
const struct aidl_decl *find_definition(const char *name);
/* Finds the service, and the interface that it says it has. */
const struct aidl_decl *find_interface(const char *name, bnd_binder **service);

#endif /* BINDERCTL_DEFINITIONS_H */
