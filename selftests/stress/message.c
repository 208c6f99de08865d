// SPDX-License-Identifier: GPL-2.0
#include "message.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "board.h"
#include "selftests/support/os/check.h"
#include "selftests/support/os/random.h"

#define MAX_INLINE_WORDS 256
#define MAX_BUFFER_SIZE (sizeof(board->noise) / 2)

static int own_file;

void messages_init(uint32_t id)
{
	own_file = memfd_create("id", 0);
	CHECK_EQ(sizeof(id), write(own_file, &id, sizeof(id)));
}

void message_pack(struct parcel *parcel, const struct message *message)
{
	struct header header = message->header;

	header.noise_offset = below(MAX_BUFFER_SIZE);
	header.inline_size = 4 * below(MAX_INLINE_WORDS);
	header.buffer_size = one_in(8) ? below(MAX_BUFFER_SIZE) : 0;
	header.fd_kind = one_in(6) ? PLAIN_FD + below(2) : NO_FD;

	parcel_add(parcel, &header, sizeof(header));
	parcel_add(parcel, board->noise + header.noise_offset, header.inline_size);
	for (uint32_t hop = 0; hop < header.hops; hop++)
		parcel_add_object(parcel, &message->route[hop], sizeof(message->route[hop]));
	if (header.buffer_size)
		parcel_add_buffer(parcel, board->noise + header.noise_offset, header.buffer_size,
				  NO_PARENT, 0);
	if (header.fd_kind == PLAIN_FD) {
		parcel_add_fd(parcel, own_file);
	} else if (header.fd_kind == FD_IN_ARRAY) {
		const size_t parent =
			parcel_add_buffer(parcel, &own_file, sizeof(own_file), NO_PARENT, 0);

		parcel_add_fd_array(parcel, 1, parent, 0);
	}
}

static const void *received_buffer(const struct binder_transaction_data *received, size_t index)
{
	return pointer_at(received_object(received, index, BINDER_TYPE_PTR).buffer.buffer);
}

static void check_file(int fd, uint32_t sender)
{
	uint32_t id;

	CHECK_EQ(sizeof(id), pread(fd, &id, sizeof(id), 0));
	CHECK_EQ(sender, id);
	board->fds++;
}

struct message message_unpack(const struct binder_transaction_data *received)
{
	const struct header *header = received_data(received);
	const uint8_t *noise = board->noise + header->noise_offset;
	struct message message = { .header = *header };
	size_t index;

	CHECK(!memcmp(header + 1, noise, header->inline_size));
	for (index = 0; index < header->hops; index++) {
		const bool is_home = header->route_owners[index] == header->to;
		const uint32_t type = is_home ? BINDER_TYPE_BINDER : BINDER_TYPE_HANDLE;

		message.route[index] = received_object(received, index, type).flat;
		board->objects++;
	}
	if (header->buffer_size)
		CHECK(!memcmp(received_buffer(received, index++), noise, header->buffer_size));
	if (header->fd_kind == PLAIN_FD) {
		check_file(received_fd(received, index), header->from);
		CHECK_EQ(0, close(received_fd(received, index)));
	} else if (header->fd_kind == FD_IN_ARRAY) {
		check_file(*(const int *)received_buffer(received, index), header->from);
	}
	return message;
}
