// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdio.h>
#include <unistd.h>

#include "ijournal.h"

/* Writes each argument to the journal. */
int main(int argc, char **argv)
{
	struct ijournal *journal;
	bnd_status status = ijournal_wait(NULL, "journal", BND_FOREVER, &journal);
	int fd;

	if (!status)
		status = journal->methods->open_stream(journal, &fd);
	if (status)
		errx(1, "%s", bnd_error_message(status));
	for (int i = 1; i < argc; i++)
		dprintf(fd, "%s\n", argv[i]);
	close(fd);
	ijournal_unref(journal);
	return 0;
}
