// SPDX-License-Identifier: MIT
#include <bindery/binder.h>
#include <unistd.h>

#include "base/compiler.h"
#include "object/caller.h"

static BND_THREAD_LOCAL const struct bnd_caller *current;

const struct bnd_caller *bnd_caller_swap(const struct bnd_caller *caller)
{
	const struct bnd_caller *outer = current;

	current = caller;
	return outer;
}

pid_t bnd_calling_pid(void)
{
	return current ? current->pid : getpid();
}

uid_t bnd_calling_uid(void)
{
	return current ? current->uid : geteuid();
}

const char *bnd_calling_label(void)
{
	return current ? current->label : NULL;
}
