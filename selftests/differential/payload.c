// SPDX-License-Identifier: GPL-2.0
/* What goes into a transaction, and how it is written down when it comes out. */
#include <string.h>
#include <unistd.h>

#include "player.h"
#include "selftests/support/os/check.h"
#include "selftests/support/os/files.h"

#define BLOCK_SIZE 32

static uint32_t any_file(struct player *player)
{
	return one_in(player, 30) ? 999 : player->table->files[roll(player, FILES)];
}

/* The drivers differ on whether unread news of a node moves when it is sent strongly again. */
static bool has_unread_news(const struct player *player, binder_uintptr_t ptr)
{
	unsigned int offered = 0;

	for (int i = 0; i < THREADS; i++)
		offered |= player->threads[i].offered;
	return offered & ~player->acquired & node_bit(ptr);
}

static void add_node(struct player *player, struct parcel *parcel)
{
	const binder_uintptr_t ptr = any_node(player);
	const bool is_weak = one_in(player, 8) || has_unread_news(player, ptr);
	const uint32_t type = is_weak ? BINDER_TYPE_WEAK_BINDER : BINDER_TYPE_BINDER;
	struct flat_binder_object object = { .hdr.type = type, .binder = ptr };

	/* Then Bindery moves the news for a weak send too. */
	if (player->lost_a_thread && has_unread_news(player, ptr))
		return;
	/* The drivers differ on purpose over negative nice values and real-time policies. */
	object.flags = one_in(player, 2) ? NO_MIN_PRIORITY : roll(player, NO_MIN_PRIORITY);
	object.flags |= one_in(player, 6) ? 0 : FLAT_BINDER_FLAG_ACCEPTS_FDS;
	object.cookie = cookie_of(object.binder) + one_in(player, 40);
	parcel_add_object(parcel, &object, sizeof(object));
	player->thread->offered |= node_bit(ptr);
	note(player, " %s:%#llx%s", type == BINDER_TYPE_BINDER ? "node" : "weak-node",
	     object.binder, object.cookie == cookie_of(object.binder) ? "" : "(other cookie)");
}

static void add_handle(struct player *player, struct parcel *parcel)
{
	const uint32_t type = one_in(player, 5) ? BINDER_TYPE_WEAK_HANDLE : BINDER_TYPE_HANDLE;
	const uint32_t handle = any_handle(player);

	if (!handle && !one_in(player, 8))
		return;
	parcel_add_handle(parcel, type, handle);
	note(player, " %s:%u", type == BINDER_TYPE_HANDLE ? "handle" : "weak-handle", handle);
}

static void add_file(struct player *player, struct parcel *parcel)
{
	const uint32_t fd = any_file(player);

	parcel_add_fd(parcel, (int)fd);
	note(player, " fd:%u", fd);
}

/* A buffer, perhaps with a child buffer and an array of descriptors inside it. */
static void add_buffers(struct player *player, struct parcel *parcel)
{
	static const char child[] = "a child of the block";
	static uint32_t block[BLOCK_SIZE / sizeof(uint32_t)];
	const size_t parent = parcel_add_buffer(parcel, block, sizeof(block), NO_PARENT, 0);

	note(player, " buffer");
	if (one_in(player, 2)) {
		const size_t offset = one_in(player, 20) ? BLOCK_SIZE - 4 : 8;

		parcel_add_buffer(parcel, child, 1 + roll(player, sizeof(child)), parent, offset);
		note(player, " child@%zu", offset);
	}
	block[4] = player->table->files[0];
	block[5] = player->table->files[1];
	if (one_in(player, 2)) {
		const size_t count = one_in(player, 20) ? 5 : roll(player, 3);

		parcel_add_fd_array(parcel, count, parent, 4 * sizeof(*block));
		note(player, " fds:%zu", count);
	}
}

static void damage(struct player *player, struct parcel *parcel)
{
	binder_size_t *offset = &parcel->offsets[roll(player, parcel->objects)];

	switch (roll(player, 5)) {
	case 0:
		parcel->data[*offset] ^= 1;
		note(player, " (bad type)");
		break;
	case 1:
		*offset += 2;
		note(player, " (unaligned offset)");
		break;
	case 2:
		*offset = parcel->offsets[0];
		note(player, " (repeated offset)");
		break;
	case 3:
		parcel->size -= 8;
		note(player, " (cut short)");
		break;
	default:
		parcel->buffers_size -= parcel->buffers_size ? 8 : 0;
		note(player, " (too little room for buffers)");
	}
}

void fill_parcel(struct player *player, struct parcel *parcel)
{
	static void (*const adders[])(struct player *, struct parcel *) = {
		add_node, add_node, add_node, add_handle, add_handle, add_file, add_buffers,
	};

	/* On purpose, only Bindery lets a buffer at offset zero be a parent. */
	parcel_add_u64(parcel, roll(player, 1000));
	for (unsigned int count = roll(player, 4); count; count--)
		adders[roll(player, ARRAY_SIZE(adders))](player, parcel);
	if (parcel->objects && one_in(player, 25))
		damage(player, parcel);
}

/* A oneway call is too large for the reserve that Bindery keeps for modest senders. */
size_t any_padding(struct player *player, bool is_oneway)
{
	const size_t map_size = player->endpoint->map_size;
	const size_t most = one_in(player, 3) ? map_size * 2 / 3 : map_size / 16;

	return (is_oneway ? map_size / 64 : 0) + (size_t)8 * roll(player, most / 8);
}

static void note_file(struct player *player, int fd)
{
	for (int i = 0; i < FILES; i++) {
		if (is_same_file(fd, player->table->files[i]))
			note(player, " file%d", i);
	}
	close(fd);
}

/* Addresses count from the start of the transaction's buffer. */
static void note_buffer(struct player *player, const struct binder_transaction_data *received,
			const struct binder_buffer_object *buffer)
{
	const binder_uintptr_t base = received->data.ptr.buffer;
	const binder_size_t *offsets = pointer_at(received->data.ptr.offsets);
	const struct binder_buffer_object *parent;
	binder_uintptr_t link;

	note(player, " buffer:+%llu,%llu", buffer->buffer - base, buffer->length);
	if (!(buffer->flags & BINDER_BUFFER_FLAG_HAS_PARENT))
		return;
	parent = pointer_at(base + offsets[buffer->parent]);
	memcpy(&link, pointer_at(parent->buffer + buffer->parent_offset), sizeof(link));
	note(player, ",link+%llu,\"%.*s\"", link - base, (int)buffer->length,
	     (const char *)pointer_at(buffer->buffer));
}

/* A handle that is not kept goes with its buffer. */
static void learn_handle(struct player *player, const struct flat_binder_object *object)
{
	const bool is_strong = object->hdr.type == BINDER_TYPE_HANDLE;

	if (is_strong || one_in(player, 3))
		remember(&player->handles, object->handle);
	if (one_in(player, 4))
		return;
	note(player, ",kept");
	write_command(player, is_strong ? BC_ACQUIRE : BC_INCREFS, &object->handle);
}

static void note_object(struct player *player, const struct binder_transaction_data *received,
			size_t index)
{
	const binder_size_t *offsets = pointer_at(received->data.ptr.offsets);
	const union object *object = pointer_at(received->data.ptr.buffer + offsets[index]);
	const struct binder_buffer_object *parent;
	const int *fds;

	note(player, " %llu:%#x", offsets[index], object->header.type);
	switch (object->header.type) {
	case BINDER_TYPE_FD:
		note_file(player, (int)object->fd.fd);
		break;
	case BINDER_TYPE_PTR:
		note_buffer(player, received, &object->buffer);
		break;
	case BINDER_TYPE_FDA:
		/* The driver closes these when the buffer is freed. */
		parent = pointer_at(received->data.ptr.buffer + offsets[object->fd_array.parent]);
		fds = pointer_at(parent->buffer + object->fd_array.parent_offset);
		for (size_t i = 0; i < object->fd_array.num_fds; i++)
			note_file(player, dup(fds[i]));
		break;
	case BINDER_TYPE_HANDLE:
	case BINDER_TYPE_WEAK_HANDLE:
		learn_handle(player, &object->flat);
		/* fall through */
	default:
		note(player, ",%#llx,%#llx,%#x", object->flat.binder, object->flat.cookie,
		     object->flat.flags);
	}
}

void note_payload(struct player *player, const struct binder_transaction_data *received)
{
	const uint64_t *first_word = received_data(received);

	note(player, " size=%llu word=%llu", received->data_size,
	     received->data_size ? (unsigned long long)*first_word : 0);
	for (size_t i = 0; i < received->offsets_size / sizeof(binder_size_t); i++)
		note_object(player, received, i);
}
