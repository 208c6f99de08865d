/* SPDX-License-Identifier: MIT */
/* A circular list, whose head and members each embed a struct bnd_ring. Alone, one links to itself. */
#ifndef BND_BASE_RING_H
#define BND_BASE_RING_H

#include <stdbool.h>
#include <stddef.h>

struct bnd_ring {
	struct bnd_ring *previous, *next;
};

#define bnd_ring_entry(ring, type, member) ((type *)((char *)(ring)-offsetof(type, member)))
#define bnd_ring_for_each(ring, head) \
	for (struct bnd_ring * (ring) = (head)->next; (ring) != (head); (ring) = (ring)->next)

static inline void bnd_ring_init(struct bnd_ring *ring)
{
	ring->previous = ring;
	ring->next = ring;
}

static inline bool bnd_ring_is_alone(const struct bnd_ring *ring)
{
	return ring->next == ring;
}

static inline void bnd_ring_add(struct bnd_ring *ring, struct bnd_ring *after)
{
	*ring = (struct bnd_ring){ after, after->next };
	after->next->previous = ring;
	after->next = ring;
}

static inline void bnd_ring_remove(struct bnd_ring *ring)
{
	ring->previous->next = ring->next;
	ring->next->previous = ring->previous;
	bnd_ring_init(ring);
}

#endif /* BND_BASE_RING_H */
