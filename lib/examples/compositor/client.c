// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdio.h>
#include <unistd.h>

#include "icompositor.h"

/* Makes two surfaces, and keeps them until it is killed. */
int main(void)
{
	struct icompositor *compositor;
	struct iconnection *connection;
	bnd_status status = icompositor_wait(NULL, "compositor", BND_FOREVER, &compositor);
	int32_t id;

	if (!status)
		status = compositor->methods->create_connection(compositor, &connection);
	for (int i = 0; i < 2 && !status; i++) {
		status = connection->methods->create_surface(connection, &id);
		if (!status)
			printf("surface %d\n", id);
	}
	if (status)
		errx(1, "%s", bnd_error_message(status));
	fflush(stdout);
	return pause();
}
