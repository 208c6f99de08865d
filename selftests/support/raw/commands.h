/* SPDX-License-Identifier: GPL-2.0 */
/* The write half of BINDER_WRITE_READ. */
#ifndef SUPPORT_COMMANDS_H
#define SUPPORT_COMMANDS_H

#include "endpoint.h"

struct commands {
	uint8_t bytes[1024];
	size_t size;
};

/* The code says how large its argument is. */
void commands_add(struct commands *commands, uint32_t code, const void *argument);
/* Returns 0 or the errno, and how far the driver got. */
int commands_write(const struct endpoint *endpoint, const struct commands *commands,
		   size_t *consumed);

/* Each of these writes one command, which the driver must consume. */
void command(const struct endpoint *endpoint, uint32_t code, const void *argument);
void command_handle(const struct endpoint *endpoint, uint32_t code, uint32_t handle);
void command_cookie(const struct endpoint *endpoint, uint32_t code, binder_uintptr_t cookie);
void command_watch(const struct endpoint *endpoint, uint32_t code, uint32_t handle,
		   binder_uintptr_t cookie);
void command_node(const struct endpoint *endpoint, uint32_t code, binder_uintptr_t ptr);

/* Returns 0 or the errno. */
int try_command(const struct endpoint *endpoint, uint32_t code, const void *argument);

#endif /* SUPPORT_COMMANDS_H */
