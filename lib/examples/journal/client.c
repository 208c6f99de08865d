// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdio.h>
#include <unistd.h>

#include "example/IJournal.h"

/* Writes each argument to the journal. */
int main(int argc, char **argv)
{
	struct example_IJournal *journal;
	bnd_status status = example_IJournal_wait(NULL, "journal", BND_FOREVER, &journal);
	int fd;

	if (!status)
		status = journal->methods->openStream(journal, &fd);
	if (status)
		errx(1, "%s", bnd_error_message(status));
	for (int i = 1; i < argc; i++)
		dprintf(fd, "%s\n", argv[i]);
	close(fd);
	example_IJournal_unref(journal);
	return 0;
}
