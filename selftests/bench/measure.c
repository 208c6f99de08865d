// SPDX-License-Identifier: GPL-2.0
#include <pthread.h>
#include <selftests/support/os/check.h>
#include <selftests/support/os/clock.h>
#include <stdio.h>
#include <stdlib.h>

#include "measure.h"

#define BATCHES 7
#define RUNS_PER_BATCH 320
#define MIN_RUNS_PER_BATCH 20

bool counting_instructions;

struct client {
	const struct step *step;
	void *state;
	pthread_barrier_t *barrier;
	unsigned int runs;
	uint64_t *latencies;
	uint64_t batches[BATCHES];
};

/* Batch -1 warms up. Counting reads the clock once a batch, to keep it out of the count. */
static void *run_client(void *argument)
{
	struct client *client = argument;

	for (int batch = -1; batch < BATCHES; batch++) {
		uint64_t start = monotonic_ns(), before = start, after;

		pthread_barrier_wait(client->barrier);
		for (unsigned int run = 0; run < client->runs; run++) {
			client->step->run(client->state);
			if (counting_instructions || batch < 0)
				continue;
			after = monotonic_ns();
			client->latencies[batch * client->runs + run] = after - before;
			before = after;
		}
		pthread_barrier_wait(client->barrier);
		if (batch >= 0)
			client->batches[batch] = monotonic_ns() - start;
	}
	return NULL;
}

static int compare(const void *a, const void *b)
{
	return (*(const uint64_t *)a > *(const uint64_t *)b) -
	       (*(const uint64_t *)a < *(const uint64_t *)b);
}

static void print(const char *name, uint64_t *samples, size_t count, uint64_t calls)
{
	qsort(samples, count, sizeof(*samples), compare);
	printf("%s %lu %lu\n", name, samples[count / 2] / calls, samples[count * 99 / 100] / calls);
}

void measure(const char *name, const struct step *step)
{
	unsigned int runs = step->runs ?: RUNS_PER_BATCH / step->clients + MIN_RUNS_PER_BATCH;
	size_t each = (size_t)BATCHES * runs;
	uint64_t *latencies = calloc(each * step->clients, sizeof(*latencies));
	struct client *clients = calloc(step->clients, sizeof(*clients));
	pthread_barrier_t barrier;
	pthread_t threads[MAX_CLIENTS] = { 0 };

	CHECK(latencies && clients);
	pthread_barrier_init(&barrier, NULL, step->clients);
	for (unsigned int i = 0; i < step->clients; i++) {
		clients[i] = (struct client){ step, step->states[i],	  &barrier,
					      runs, latencies + i * each, { 0 } };
		if (i)
			CHECK(!pthread_create(&threads[i], NULL, run_client, &clients[i]));
	}
	run_client(&clients[0]);
	for (unsigned int i = 1; i < step->clients; i++)
		pthread_join(threads[i], NULL);

	if (counting_instructions)
		print(name, clients[0].batches, BATCHES,
		      (uint64_t)runs * step->calls * step->clients);
	else
		print(name, latencies, each * step->clients, step->calls);
	free(clients);
	free(latencies);
}
