// SPDX-License-Identifier: MIT
#include <err.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

#include "example/IJournal.h"

static int stream[2];

static bnd_status open_stream(struct example_IJournal *self, int *fd)
{
	*fd = dup(stream[1]);
	return *fd < 0 ? -errno : BND_OK;
}

static void copy_to_journal(void)
{
	char text[256];
	ssize_t size = read(stream[0], text, sizeof(text));

	/* A client's bytes must not drive our terminal. */
	for (ssize_t i = 0; i < size; i++)
		putchar(text[i] == '\n' || (text[i] >= ' ' && text[i] <= '~') ? text[i] : '?');
	fflush(stdout);
}

int main(void)
{
	static const struct example_IJournal_methods methods = { .openStream = open_stream };
	bnd_binder *journal =
		example_IJournal_as_binder(example_IJournal_new(&methods, NULL, NULL));
	bnd_status status;
	int binder_fd = -1;

	if (pipe(stream))
		err(1, "pipe");
	status = bnd_add_service(NULL, "journal", journal, false);
	status = status ?: bnd_context_fd(NULL, &binder_fd);
	while (!status) {
		struct pollfd fds[] = { { binder_fd, POLLIN, 0 }, { stream[0], POLLIN, 0 } };

		poll(fds, 2, -1);
		if (fds[0].revents)
			status = bnd_dispatch(NULL);
		if (fds[1].revents)
			copy_to_journal();
	}
	errx(1, "%s", bnd_error_message(status));
}
