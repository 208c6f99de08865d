// SPDX-License-Identifier: GPL-2.0
/*
 * One side of a call to or from libgbinder. The server writes the caller's string to the caller's
 * descriptor, and replies with its number plus one. The client then waits for the server's death.
 * usage: libbindery_peer serve|call NAME
 */
#include <bindery/bindery.h>
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define INTERFACE "test.IGreeter"
#define GREET BND_FIRST_CALL_TRANSACTION

static void check(bnd_status status)
{
	if (status)
		errx(1, "%s", bnd_error_message(status));
}

static bnd_status on_call(bnd_binder *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply,
			  uint32_t flags)
{
	int32_t number;
	char *text;
	int fd;

	if (code != GREET)
		return BND_UNKNOWN_TRANSACTION;
	check(bnd_read_token(data, INTERFACE));
	check(bnd_read_int32(data, &number));
	check(bnd_read_string(data, &text));
	check(bnd_read_fd(data, &fd));
	dprintf(fd, "libbindery heard %s\n", text);
	free(text);
	return bnd_write_int32(reply, number + 1);
}

static void serve(const char *name)
{
	static const struct bnd_class type = { sizeof(type), INTERFACE, .on_transact = on_call };

	check(bnd_add_service(NULL, name, bnd_binder_new(&type, NULL), false));
}

static void on_death(void *state, bnd_binder *who, void *cookie, enum bnd_event event)
{
	dprintf(STDOUT_FILENO, "it died\n");
	bnd_pool_stop(NULL);
}

static void call(const char *name)
{
	BND_AUTO_PARCEL *data = NULL, *reply = NULL;
	bnd_binder *greeter;
	int32_t number;

	check(bnd_check_service(NULL, name, &greeter));
	check(bnd_link_to_death(greeter, bnd_recipient_new(on_death, NULL, NULL), NULL, 0));
	data = bnd_parcel_new(greeter);
	bnd_write_token(data, INTERFACE);
	bnd_write_int32(data, 41);
	bnd_write_string(data, "grüße");
	bnd_write_fd(data, STDOUT_FILENO);
	check(bnd_transact(greeter, GREET, data, &reply, 0));
	check(bnd_read_int32(reply, &number));
	dprintf(STDOUT_FILENO, "%d\n", number);
}

int main(int argc, char **argv)
{
	if (argc != 3)
		errx(2, "usage: libbindery_peer serve|call NAME");
	if (!strcmp(argv[1], "serve"))
		serve(argv[2]);
	else
		call(argv[2]);
	check(bnd_pool_join(NULL));
	return 0;
}
