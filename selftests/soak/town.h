/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The soak plays one day after another in a small system. The services and a veteran client live
 * throughout. A hermit, which has no pool, and a leaker live from the first tenth to the last.
 * Apps live for a day. All but the leaker behave well, so the driver must never refuse them.
 */
#ifndef SOAK_TOWN_H
#define SOAK_TOWN_H

#include <semaphore.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define APPS 6
#define LARGE_PARCEL 534228

enum service { POOLED, POLLING, RESTLESS, SERVICES, MANAGER = SERVICES };
enum client { VETERAN, HERMIT, LEAKER, FIRST_APP, CLIENTS = FIRST_APP + APPS };

/* What one client has done in its life, of each kind that some limit counts. */
enum total { CALLS, NESTED, ONEWAYS, FILES, OBJECTS, WATCHES, THREADS, DETACHED, TOTALS };

struct home {
	sem_t morning;
	atomic_ulong totals[TOTALS];
	atomic_int oneways_waiting, answers_awaited;
};

/* In memory that all the processes share. */
struct town {
	uint32_t seed;
	atomic_int services_ready;
	struct home homes[CLIENTS];
	atomic_int residents_busy;
	/* No driver has room for two large parcels in one buffer. */
	atomic_bool has_large_parcel[SERVICES];
	/* Both return to zero when the clients that cause them have let go or died. */
	atomic_long sessions, listeners;
	atomic_ulong leaked, leaks_refused;
	/* The veteran spends such a day on finding the cost of a call. */
	atomic_bool is_holiday;
	_Atomic uint64_t cost;
	/* Every payload is the start of this. */
	uint8_t noise[LARGE_PARCEL];
};

extern struct town *town;

_Noreturn void run_service(enum service service);
_Noreturn void run_client(enum client client, uint32_t serial);

#endif /* SOAK_TOWN_H */
