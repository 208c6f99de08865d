// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "example/ICompositor.h"

struct client {
	pid_t pid;
	atomic_int surfaces; /* calls may come on any of the pool's threads */
};

static bnd_status create_surface(struct example_IConnection *self, int32_t *id)
{
	struct client *client = example_IConnection_state(self);

	*id = ++client->surfaces;
	return BND_OK;
}

/* A client's references go when it dies, so this needs no death notice. */
static void disconnect(void *state)
{
	struct client *client = state;

	printf("freed %d surfaces of process %d\n", client->surfaces, client->pid);
	fflush(stdout);
	free(client);
}

static bnd_status create_connection(struct example_ICompositor *self,
				    struct example_IConnection **connection)
{
	static const struct example_IConnection_methods methods = { .createSurface =
									    create_surface };
	struct client *client = calloc(1, sizeof(*client));

	*connection = client ? example_IConnection_new(&methods, client, disconnect) : NULL;
	if (!*connection) {
		free(client);
		return BND_NO_MEMORY;
	}
	client->pid = bnd_calling_pid();
	return BND_OK;
}

int main(void)
{
	static const struct example_ICompositor_methods methods = { create_connection };
	bnd_binder *compositor =
		example_ICompositor_as_binder(example_ICompositor_new(&methods, NULL, NULL));
	bnd_status status = bnd_add_service(NULL, "compositor", compositor, false);

	status = status ?: bnd_pool_start(NULL, 4);
	errx(1, "%s", bnd_error_message(status ?: bnd_pool_join(NULL)));
}
