// SPDX-License-Identifier: GPL-2.0
/* A call of 64 bytes with the module's handoff off and on, and how many are served on another CPU. */

#include <sched.h>
#include <selftests/support/os/check.h>
#include <selftests/support/os/files.h>
#include <stdio.h>

#include "measure.h"
#include "wire.h"

#define HANDOFF "/sys/module/bindery/parameters/handoff"

struct pair {
	struct wire wire;
	struct binder_transaction_data call;
	unsigned int calls, crossings;
};

static void call(void *state)
{
	struct pair *pair = state;
	int cpu = sched_getcpu();

	wire_call(&pair->wire, &pair->call);
	pair->calls++;
	pair->crossings += *(const int32_t *)pair->wire.reply != cpu;
}

static void measure_with(struct pair *pair, const char *setting)
{
	char name[32];

	snprintf(name, sizeof(name), "handoff-%s", setting);
	pair->calls = 0;
	pair->crossings = 0;
	measure(name, &(struct step){ call, 1, 1, .states = { pair } });
	printf("crossing-%s %.1f\n", setting, 100.0 * pair->crossings / pair->calls);
}

static bool switch_on(void)
{
	FILE *parameter = fopen(HANDOFF, "w");

	return parameter && fputs("1", parameter) >= 0 && !fclose(parameter);
}

void measure_handoff(const char *unused)
{
	static const uint8_t data[64];
	struct endpoint *client;
	struct pair pair;

	/* Instructions are counted on one CPU. */
	if (counting_instructions)
		return;
	client = endpoint_open();
	pair = (struct pair){
		.wire.fd = client->fd,
		.call.target.handle = wire_start_server(client, (struct server){}),
		.call.code = REPLY_CPU,
		.call.data_size = sizeof(data),
		.call.data.ptr.buffer = address_of(data),
	};
	endpoint_set_blocking(client, true);
	measure_with(&pair, "off");
	if (on_bindery() && switch_on()) {
		measure_with(&pair, "on");
		write_file(HANDOFF, "0");
	}
}
