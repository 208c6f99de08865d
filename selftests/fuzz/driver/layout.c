// SPDX-License-Identifier: GPL-2.0
/* Transactions: built correctly, and then perhaps damaged in one field. */
#include <string.h>
#include <uapi/bindery.h>

#include "world.h"

#define MAX_OBJECTS 8
#define FDS_IN_BUFFER 8

/* A value at the edge of some check, or next to the right one. */
static uint64_t awkward(struct tape *tape, uint64_t right)
{
	const uint64_t bases[] = { right,
				   right,
				   0,
				   MAP_SIZE,
				   MAP_SIZE / 2,
				   1U << 31,
				   1ULL << 32,
				   1ULL << 62,
				   1ULL << 63,
				   right + (1ULL << 32),
				   address_of(world.edge) };
	static const int8_t steps[] = { 0, 1, -1, 4, -4, 8, -8, 24, -24 };
	const uint64_t base = PICK_FROM(tape, bases);

	return base + PICK_FROM(tape, steps);
}

static void damage(struct tape *tape, void *words, size_t size)
{
	uint8_t *word = (uint8_t *)words + pick(tape, size / sizeof(uint64_t)) * sizeof(uint64_t);
	uint64_t value;

	memcpy(&value, word, sizeof(value));
	value = awkward(tape, value);
	memcpy(word, &value, sizeof(value));
}

static int any_fd(struct tape *tape)
{
	const unsigned int choice = pick(tape, 4 * OPENS);

	return choice < OPENS ? world.opens[choice].fd : rarely(tape) ? -1 : world.plain_file;
}

static uint32_t any_node_flags(struct tape *tape)
{
	static const uint32_t flags[] = {
		DEFAULT_NODE_FLAGS,
		FLAT_BINDER_FLAG_ACCEPTS_FDS,
		DEFAULT_NODE_FLAGS | FLAT_BINDER_FLAG_TXN_SECURITY_CTX,
		DEFAULT_NODE_FLAGS | FLAT_BINDER_FLAG_INHERIT_RT,
		1 << FLAT_BINDER_FLAG_SCHED_POLICY_SHIFT | 1,
		FLAT_BINDER_FLAG_PRIORITY_MASK,
		UINT32_MAX,
	};

	return PICK_FROM(tape, flags);
}

/* Where the next fix-up can go. */
struct family {
	size_t parent, offset;
};

static void add_buffer(struct tape *tape, struct parcel *parcel, struct family *family, int *fds)
{
	static const size_t sizes[] = { 0, 1, 8, 32, 32, 32, 32, 32 };
	const bool is_child = family->parent != NO_PARENT && pick(tape, 2);
	const size_t size = PICK_FROM(tape, sizes);
	const size_t index = parcel_add_buffer(
		parcel, fds, size, is_child ? family->parent : NO_PARENT, family->offset);

	family->offset += sizeof(binder_uintptr_t);
	if (!is_child || pick(tape, 2))
		*family = (struct family){ index, 0 };
}

static void add_object(struct tape *tape, struct parcel *parcel, struct family *family, int *fds)
{
	const unsigned int kind = pick(tape, 8), number = pick(tape, FEW);
	const bool is_weak = !pick(tape, 4);

	if (kind < 2) {
		parcel_add_node(parcel, is_weak ? BINDER_TYPE_WEAK_BINDER : BINDER_TYPE_BINDER,
				number, any_node_flags(tape));
	} else if (kind < 3) {
		parcel_add_handle(parcel, is_weak ? BINDER_TYPE_WEAK_HANDLE : BINDER_TYPE_HANDLE,
				  number);
	} else if (kind < 4) {
		parcel_add_fd(parcel, any_fd(tape));
	} else if (kind < 6 || family->parent == NO_PARENT) {
		add_buffer(tape, parcel, family, fds);
	} else {
		parcel_add_fd_array(parcel, number, family->parent, family->offset);
		family->offset += number * sizeof(*fds);
	}
	if (!pick(tape, 4))
		parcel_add(parcel, fds, sizeof(*fds));
}

struct binder_transaction_data_sg lay_out(struct tape *tape, struct parcel *parcel)
{
	static const uint32_t kinds[] = { 0,
					  TF_ACCEPT_FDS,
					  TF_ACCEPT_FDS,
					  TF_ACCEPT_FDS | TF_CLEAR_BUF,
					  TF_ONE_WAY,
					  TF_ONE_WAY | TF_UPDATE_TXN };
	/* The end of the parcel's own storage is what its buffer objects point at. */
	int *fds = (int *)(parcel->data + sizeof(parcel->data)) - FDS_IN_BUFFER;
	const uint32_t handle = pick(tape, rarely(tape) ? 256 : OPENS);
	const uint32_t flags = PICK_FROM(tape, kinds);
	struct family family = { NO_PARENT, 0 };
	struct binder_transaction_data_sg sg;
	const int fd = any_fd(tape);
	const unsigned int harm = pick(tape, 12);

	for (int i = 0; i < FDS_IN_BUFFER; i++)
		fds[i] = i == 1 ? fd : world.plain_file;
	for (unsigned int n = pick(tape, 2) ? pick(tape, MAX_OBJECTS) : 0; n; n--)
		add_object(tape, parcel, &family, fds);
	sg = parcel_transaction(parcel, handle, pick(tape, 2), flags);

	if (harm == 0) {
		damage(tape, &sg, sizeof(sg));
	} else if (harm == 1 && parcel->objects) {
		damage(tape, parcel->offsets, parcel->objects * sizeof(parcel->offsets[0]));
	} else if (harm < 4 && parcel->objects) {
		damage(tape, parcel->data + parcel->offsets[pick(tape, parcel->objects)],
		       sizeof(union object));
	} else if (harm < 5 && !parcel->objects) {
		sg.transaction_data.data_size = pick(tape, 256) * (MAP_SIZE / 256);
		sg.transaction_data.data.ptr.buffer = address_of(world.edge - MAP_SIZE);
	}
	return sg;
}
