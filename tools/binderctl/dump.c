// SPDX-License-Identifier: MIT
/* The service writes to a pipe, and never gets hold of the user's terminal. */

#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>

#include "binderctl.h"

static void *relay(void *pipe)
{
	size_t capacity = 0;
	char *line = NULL;
	ssize_t length;

	while ((length = getline(&line, &capacity, pipe)) > 0) {
		flockfile(stdout);
		if (options.json) {
			json_open(options.json, NULL, '{');
			json_text(options.json, "line", line, length - (line[length - 1] == '\n'));
			json_close(options.json, '}');
		} else {
			put_escaped(stdout, line, length, ESCAPE_BLOCK);
		}
		funlockfile(stdout);
	}
	free(line);
	fclose(pipe);
	return NULL;
}

int dump_command(char **operands)
{
	BND_AUTO_BINDER *service = find_service(operands[0]);
	size_t count = 0;
	bnd_status status;
	pthread_t reader;
	int ends[2];

	while (operands[count + 1])
		count++;
	if (pipe2(ends, O_CLOEXEC))
		fail(EXIT_FAILURE, "cannot make a pipe: %m");
	require(-pthread_create(&reader, NULL, relay, require_memory(fdopen(ends[0], "r"))), NULL);
	blame_timeout("%s did not finish its dump", escaped(operands[0]));
	status = bnd_dump(service, ends[1], count, (const char *const *)operands + 1);
	close(ends[1]);
	pthread_join(reader, NULL);
	require(status, operands[0]);
	return EXIT_SUCCESS;
}
