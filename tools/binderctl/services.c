// SPDX-License-Identifier: MIT
/* The commands that ask after a service without calling its methods. */

#include "binderctl.h"

static void print_entry(const char *name, const char *descriptor, const char *error)
{
	if (options.json) {
		json_open(options.json, NULL, '{');
		json_string(options.json, "name", name);
		json_string(options.json, "interface", descriptor);
		if (error)
			json_string(options.json, "error", error);
		json_close(options.json, '}');
	} else if (error) {
		printf("%-23s (%s)\n", escaped(name), error);
	} else {
		printf("%-23s [%s]\n", escaped(name), escaped(descriptor));
	}
}

/* One service that hangs must not hide the rest, so each has a deadline of its own. */
static void list_service(const char *name)
{
	BND_DEADLINE(answer_limit_ms());
	BND_AUTO_BINDER *service = NULL;
	const char *descriptor;
	bnd_status status = bnd_check_service(open_context(), name, &service) ?:
				    bnd_get_descriptor(service, &descriptor);

	if (status)
		print_entry(name, NULL,
			    status == BND_TIMED_OUT ? "no answer" : bnd_error_message(status));
	else
		print_entry(name, descriptor, NULL);
}

static char **list_names(bnd_context *context)
{
	BND_DEADLINE(answer_limit_ms());
	bnd_status status;
	char **names;

	blame_timeout_on_manager();
	status = bnd_list_services(context, &names);
	if (status == BND_TIMED_OUT)
		fail_timed_out();
	require(status, NULL);
	return names;
}

int list_command(char **operands)
{
	char **names = list_names(open_context());

	cancel_deadline();
	for (char **name = names; *name; name++)
		list_service(*name);
	bnd_names_free(names);
	return EXIT_SUCCESS;
}

static void print_state(const char *name, const char *state)
{
	if (options.json) {
		json_open(options.json, NULL, '{');
		json_string(options.json, "name", name);
		json_string(options.json, "state", state);
		json_close(options.json, '}');
	} else {
		printf("%s: %s\n", escaped(name), state);
	}
	fflush(stdout);
}

int ping_command(char **operands)
{
	BND_AUTO_BINDER *service = find_service(operands[0]);

	begin_call();
	end_call(bnd_ping(service), operands[0], true);
	print_state(operands[0], "alive");
	return EXIT_SUCCESS;
}

int wait_command(char **operands)
{
	bnd_binder_unref(wait_for_service(operands[0]));
	print_state(operands[0], "registered");
	return EXIT_SUCCESS;
}

static void on_event(void *name, bnd_binder *who, void *cookie, enum bnd_event event)
{
	static bool is_frozen;

	if (event == BND_DIED) {
		print_state(name, "died");
		bnd_pool_stop(open_context());
	} else if (is_frozen != (event == BND_FROZEN)) {
		is_frozen = !is_frozen;
		print_state(name, is_frozen ? "frozen" : "thawed");
	}
}

int watch_command(char **operands)
{
	bnd_recipient *recipient = require_memory(bnd_recipient_new(on_event, operands[0], NULL));
	BND_AUTO_BINDER *service = find_service(operands[0]);

	require(bnd_link_to_death(service, recipient, NULL, 0), operands[0]);
	/* Older drivers cannot tell of freezing, and the death is what was asked for. */
	bnd_link_to_freeze(service, recipient, NULL);
	print_state(operands[0], "watching");
	require(bnd_pool_join(open_context()), NULL);
	bnd_recipient_unref(recipient);
	return EXIT_SUCCESS;
}
