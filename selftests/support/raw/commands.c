// SPDX-License-Identifier: GPL-2.0
#include "commands.h"

#include <string.h>

#include "parcel.h"
#include "selftests/support/os/check.h"

void commands_add(struct commands *commands, uint32_t code, const void *argument)
{
	uint8_t *end = commands->bytes + commands->size;

	commands->size += sizeof(code) + _IOC_SIZE(code);
	CHECK(commands->size <= sizeof(commands->bytes));
	memcpy(end, &code, sizeof(code));
	if (_IOC_SIZE(code))
		memcpy(end + sizeof(code), argument, _IOC_SIZE(code));
}

int commands_write(const struct endpoint *endpoint, const struct commands *commands,
		   size_t *consumed)
{
	struct binder_write_read io = {
		.write_size = commands->size,
		.write_buffer = address_of(commands->bytes),
	};
	const int error = endpoint_ioctl(endpoint, BINDER_WRITE_READ, &io);

	*consumed = io.write_consumed;
	return error;
}

int try_command(const struct endpoint *endpoint, uint32_t code, const void *argument)
{
	struct commands commands = { 0 };
	size_t consumed;
	int error;

	commands_add(&commands, code, argument);
	error = commands_write(endpoint, &commands, &consumed);
	CHECK_EQ(error ? 0 : commands.size, consumed);
	return error;
}

void command(const struct endpoint *endpoint, uint32_t code, const void *argument)
{
	CHECK_EQ(0, try_command(endpoint, code, argument));
}

void command_handle(const struct endpoint *endpoint, uint32_t code, uint32_t handle)
{
	command(endpoint, code, &handle);
}

void command_cookie(const struct endpoint *endpoint, uint32_t code, binder_uintptr_t cookie)
{
	command(endpoint, code, &cookie);
}

void command_watch(const struct endpoint *endpoint, uint32_t code, uint32_t handle,
		   binder_uintptr_t cookie)
{
	command(endpoint, code, &(struct binder_handle_cookie){ handle, cookie });
}

void command_node(const struct endpoint *endpoint, uint32_t code, binder_uintptr_t ptr)
{
	command(endpoint, code, &(struct binder_ptr_cookie){ ptr, cookie_of(ptr) });
}
