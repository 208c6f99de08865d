/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a program acts on: some opens of the device, each with a handle to every other. Players
 * share memory and descriptors, so each is a thread of every open and they race on all of it.
 */
#ifndef FUZZ_WORLD_H
#define FUZZ_WORLD_H

#include <stdatomic.h>
#include <sys/types.h>

#include "program.h"
#include "selftests/support/raw/parcel.h"

#define OPENS 3
#define MAP_SIZE (8 * PAGE_BYTES)
#define REMEMBERED_BUFFERS 4
/* Handles, objects and cookies are drawn from so few that they often meet. */
#define FEW 4

struct flight {
	bool was_accepted;
	atomic_uint answers;
};

struct open {
	atomic_int fd;
	uint8_t *map; /* stays reserved when the device is not mapped there */
	_Atomic binder_uintptr_t buffers[REMEMBERED_BUFFERS];
	atomic_uint buffers_seen;
	struct flight flights[MAX_STEPS];
	atomic_uint flights_started;
	atomic_bool had_bad_read; /* which may have lost an answer */
};

struct world {
	struct open opens[OPENS];
	atomic_bool has_closed; /* so a descriptor may now be another open's */
	pid_t opener;
	int plain_file;
	int drop_caches;
	const uint8_t *edge; /* readable before it, and not from it on */
};

extern struct world world;

void world_init(void);
void world_create(void);
/* Fails unless the driver then lets go of everything. */
void world_destroy(void);

/* It shares this thread's storage too, so it must not allocate or rely on errno. */
pid_t start_process(int (*function)(void *argument), void *argument, unsigned int player);

void open_device(struct open *device);
void map_device(const struct open *open, size_t size);
void unmap_device(const struct open *open, size_t offset);

void play(const struct step *step);
void read_soundly(struct open *open);
/* Makes a transaction with its objects, which points into @parcel. */
struct binder_transaction_data_sg lay_out(struct tape *tape, struct parcel *parcel);

/* flights.c */
uint64_t any_timeout(struct tape *tape);
/* The cookie of a recent one. */
uint64_t any_flight(struct tape *tape, const struct open *open);
void start_flight(struct tape *tape, struct open *open);
void note_answer(struct open *open, uint64_t cookie);
/* After a program: cancels what is left, and returns how many calls are sure to have one answer. */
unsigned int land_flights(struct open *open);

#endif /* FUZZ_WORLD_H */
