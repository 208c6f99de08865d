// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "icompositor.h"

struct client {
	pid_t pid;
	atomic_int surfaces; /* calls may come on any of the pool's threads */
};

static bnd_status create_surface(struct iconnection *self, int32_t *id)
{
	struct client *client = iconnection_state(self);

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

static bnd_status create_connection(struct icompositor *self, struct iconnection **connection)
{
	static const struct iconnection_methods methods = { .create_surface = create_surface };
	struct client *client = calloc(1, sizeof(*client));

	*connection = client ? iconnection_new(&methods, client, disconnect) : NULL;
	if (!*connection) {
		free(client);
		return BND_NO_MEMORY;
	}
	client->pid = bnd_calling_pid();
	return BND_OK;
}

int main(void)
{
	static const struct icompositor_methods methods = { create_connection };
	bnd_binder *compositor = icompositor_as_binder(icompositor_new(&methods, NULL, NULL));
	bnd_status status = bnd_add_service(NULL, "compositor", compositor, false);

	status = status ?: bnd_pool_start(NULL, 4);
	errx(1, "%s", bnd_error_message(status ?: bnd_pool_join(NULL)));
}
