// SPDX-License-Identifier: GPL-2.0
/* Makes the days pass, takes a reading after each tenth of the run, and gives the verdict. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gauges.h"
#include "selftests/support/os/cgroup.h"
#include "selftests/support/os/files.h"
#include "selftests/support/os/process.h"
#include "selftests/support/os/random.h"
#include "town.h"

#define TENTHS 10
#define TIMES_OVER 10
/* What still counts as flat. */
#define SPARE_KIB 1024
#define SPARE_COST_PERCENT 10
#define MOST_DYING_CGROUPS 4

struct reading {
	long memory_kib, dying_cgroups, cost;
};

/* Each small value is above what a well-behaved process has in use at one time. */
static const struct limit {
	const char *name;
	long small;
	enum total counts;
	enum client by;
} limits[] = {
	{ "max_nodes", 256, OBJECTS, HERMIT },	   { "max_handles", 1024, OBJECTS, HERMIT },
	{ "max_watches", 1024, WATCHES, HERMIT },  { "max_threads", 16, THREADS, HERMIT },
	{ "max_files", 32, FILES, HERMIT },	   { "max_oneway", 32, ONEWAYS, HERMIT },
	{ "max_unread", 32, CALLS, HERMIT },	   { "max_nesting", 8, NESTED, HERMIT },
	{ "max_in_flight", 8, DETACHED, VETERAN },
};

struct town *town;

static struct tenant {
	pid_t pid; /* zero once it has ended */
	char cgroup[32];
} tenants[CLIENTS];

static uint32_t days, clients_started;

static const char *path_of(const struct limit *limit)
{
	static char path[128];

	(void)snprintf(path, sizeof(path), "/sys/module/bindery/parameters/%s", limit->name);
	return path;
}

/* The in-tree driver has none of them, and an older module not all. */
static bool exists(const struct limit *limit)
{
	return !access(path_of(limit), F_OK);
}

static double times_passed(const struct limit *limit)
{
	return (double)town->homes[limit->by].totals[limit->counts] /
	       (double)read_number(path_of(limit));
}

static bool has_passed_every_limit(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(limits); i++) {
		if (exists(&limits[i]) && times_passed(&limits[i]) < TIMES_OVER)
			return false;
	}
	return true;
}

static void start_service(enum service service)
{
	const int ready = town->services_ready;
	char cgroup[32];

	if (!fork_child()) {
		(void)snprintf(cgroup, sizeof(cgroup), "service%d", service);
		enter_cgroup(cgroup);
		run_service(service);
	}
	WAIT_UNTIL(town->services_ready > ready);
}

static void start_client(enum client client)
{
	struct tenant *tenant = &tenants[client];

	(void)snprintf(tenant->cgroup, sizeof(tenant->cgroup), "client%u", ++clients_started);
	tenant->pid = fork_child();
	if (!tenant->pid) {
		enter_cgroup(tenant->cgroup);
		run_client(client, clients_started);
	}
}

static void clear_away(struct tenant *tenant)
{
	char path[128];

	(void)snprintf(path, sizeof(path), CGROUPS "%s", tenant->cgroup);
	WAIT_UNTIL(!rmdir(path));
	tenant->pid = 0;
}

static void replace_resident(enum client client)
{
	CHECK_EQ(0, kill(tenants[client].pid, SIGKILL));
	CHECK_EQ(SIGKILL, wait_for_child(tenants[client].pid));
	clear_away(&tenants[client]);
	memset(town->homes[client].totals, 0, sizeof(town->homes[client].totals));
	start_client(client);
}

/* Only apps may end. Any other process that does has said why. */
static bool is_everyone_done(void)
{
	bool is_done = !town->residents_busy;
	int status;
	const pid_t pid = waitpid(-1, &status, WNOHANG);
	bool is_expected = !pid;

	for (struct tenant *app = tenants + FIRST_APP; app < tenants + CLIENTS; app++) {
		if (pid && app->pid == pid) {
			is_expected = !status;
			clear_away(app);
		}
		is_done &= !app->pid;
	}
	if (!is_expected)
		FAIL("seed %u: on day %u, process %d ended with status %#x", town->seed, days, pid,
		     status);
	return is_done;
}

static void wake(enum client client)
{
	town->residents_busy++;
	CHECK_EQ(0, sem_post(&town->homes[client].morning));
}

static void pass_a_day(void)
{
	days++;
	for (int client = 0; client < CLIENTS; client++) {
		if (client < FIRST_APP)
			wake(client);
		else
			start_client(client);
	}
	WAIT_UNTIL(is_everyone_done());
}

/* Any driver must keep the leaker's hoard and the hermit's unread notices, so those two go. */
static void replace_hoarders(void)
{
	replace_resident(HERMIT);
	replace_resident(LEAKER);
	town->leaked = town->leaks_refused = 0;
	WAIT_UNTIL(is_everyone_done() && !town->sessions && !town->listeners);
}

static struct reading take_reading(int tenth)
{
	struct reading reading;

	let_kernel_settle();
	reading.memory_kib = kernel_memory_kib();
	reading.dying_cgroups = dying_cgroups();
	town->is_holiday = true;
	wake(VETERAN);
	WAIT_UNTIL(is_everyone_done());
	town->is_holiday = false;
	reading.cost = (long)town->cost;
	printf("%5d %6u %8u %11ld %14ld %13ld\n", tenth, days, clients_started, reading.memory_kib,
	       reading.dying_cgroups, reading.cost);
	return reading;
}

static void print_totals(void)
{
	const atomic_ulong *totals = town->homes[HERMIT].totals;

	printf("The hermit gave %lu objects, and had %lu watches and %lu threads.\n",
	       totals[OBJECTS], totals[WATCHES], totals[THREADS]);
	printf("The leaker leaked %lu objects, and was refused %lu times.\n", town->leaked,
	       town->leaks_refused);
	for (size_t i = 0; i < ARRAY_SIZE(limits); i++) {
		if (exists(&limits[i]))
			printf("%14s passed %.1f times\n", limits[i].name,
			       times_passed(&limits[i]));
	}
}

static bool is_within(const char *name, long seen, long most)
{
	if (seen > most)
		printf("soak: %s came to %ld, and at most %ld is flat\n", name, seen, most);
	return seen <= most;
}

static bool is_flat(const struct reading *first, const struct reading *last)
{
	bool holds = is_within("kernel memory", last->memory_kib, first->memory_kib + SPARE_KIB);

	holds &= is_within("dying cgroups", last->dying_cgroups, MOST_DYING_CGROUPS);
	holds &= is_within("a call's cost", last->cost,
			   first->cost * (100 + SPARE_COST_PERCENT) / 100);
	return holds;
}

static void found_town(uint32_t seed)
{
	town = map_shared(sizeof(*town));
	/* Touched here, or the first client to touch a page would be charged for it for good. */
	memset(town, 0, sizeof(*town));
	town->seed = seed;
	seed_random(seed, 0);
	for (size_t i = 0; i < sizeof(town->noise); i++)
		town->noise[i] = below(256);
	start_service(MANAGER);
	for (int service = 0; service < SERVICES; service++)
		start_service(service);
	for (int client = 0; client < FIRST_APP; client++) {
		CHECK_EQ(0, sem_init(&town->homes[client].morning, true, 0));
		start_client(client);
	}
}

int main(int argc, char **argv)
{
	struct reading first, last;
	long start, duration;
	bool is_small;

	if (argc != 4 || (strcmp(argv[3], "default") != 0 && strcmp(argv[3], "small") != 0))
		FAIL("usage: soak SECONDS SEED default|small");
	duration = strtol(argv[1], NULL, 0);
	is_small = on_bindery() && !strcmp(argv[3], "small");
	for (size_t i = 0; is_small && i < ARRAY_SIZE(limits); i++) {
		if (exists(&limits[i]))
			write_number(path_of(&limits[i]), limits[i].small);
	}
	setlinebuf(stdout);
	found_town(strtoul(argv[2], NULL, 0));

	printf("tenth   days  clients  kernel KiB  dying cgroups  instructions\n");
	start = real_seconds();
	for (int tenth = 1; tenth <= TENTHS; tenth++) {
		do
			pass_a_day();
		while (real_seconds() - start < duration * tenth / TENTHS);
		if (tenth == TENTHS) {
			/* A slow machine takes longer, and proves no less. */
			while (is_small && !has_passed_every_limit())
				pass_a_day();
			print_totals();
			CHECK(!is_small || town->leaks_refused);
		}
		if (tenth == 1 || tenth == TENTHS)
			replace_hoarders();
		last = take_reading(tenth);
		if (tenth == 1)
			first = last;
	}
	if (!is_flat(&first, &last))
		return EXIT_FAILURE;
	printf("soak: seed %u passed\n", town->seed);
	return EXIT_SUCCESS;
}
