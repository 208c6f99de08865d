// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdio.h>
#include <unistd.h>

#include "example/ICompositor.h"

/* Makes two surfaces, and keeps them until it is killed. */
int main(void)
{
	struct example_ICompositor *compositor;
	struct example_IConnection *connection;
	bnd_status status = example_ICompositor_wait(NULL, "compositor", BND_FOREVER, &compositor);
	int32_t id;

	if (!status)
		status = compositor->methods->createConnection(compositor, &connection);
	for (int i = 0; i < 2 && !status; i++) {
		status = connection->methods->createSurface(connection, &id);
		if (!status)
			printf("surface %d\n", id);
	}
	if (status)
		errx(1, "%s", bnd_error_message(status));
	fflush(stdout);
	return pause();
}
