/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Chaos: actors call each other while a supervisor (chaos.c) does them harm. It writes each deed
 * on a shared board beforehand, so an actor can tell a failure that has a cause from one that
 * has none. An actor's id is never used again, and rises within its slot.
 */
#ifndef STRESS_BOARD_H
#define STRESS_BOARD_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define ACTORS 64
#define SLOT_OF(id) ((id) % ACTORS)

/* clang-format off */
#define EVENTS(X) X(replies) X(nested) X(oneways) X(refusals) X(objects) X(fds) X(deaths) \
	X(detached) X(deferred) X(timeouts) X(cancels) X(abandoned) \
	X(kills) X(freezes) X(signals) X(unmaps)
/* clang-format on */

struct slot {
	_Atomic uint32_t id;
	_Atomic uint32_t doomed;       /* the last id that was killed or unmapped */
	_Atomic uint32_t freeze_epoch; /* odd while it may be frozen */
	_Atomic uint32_t settled_round;
	atomic_bool is_resting;
	_Atomic(const char *) activity; /* of its calling thread, for the report of a hang */
	/* For each sender's slot: its id, above the number of its oneway calls that arrived. */
	_Atomic uint64_t arrived[ACTORS];
};

struct board {
	uint32_t seed;
	atomic_bool has_registry;
	_Atomic uint32_t calm_round; /* zero during a storm */
	struct slot slots[ACTORS];
#define DECLARE_COUNTER(name) atomic_ulong name;
	EVENTS(DECLARE_COUNTER)
	/* Every payload is a piece of this, so that its receiver can check each byte. */
	uint8_t noise[1 << 16];
};

extern struct board *board;

static inline struct slot *slot_of(uint32_t id)
{
	return &board->slots[SLOT_OF(id)];
}

static inline bool is_doomed(uint32_t id)
{
	return slot_of(id)->doomed >= id;
}

#endif /* STRESS_BOARD_H */
