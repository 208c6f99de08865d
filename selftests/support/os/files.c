// SPDX-License-Identifier: GPL-2.0
#include "files.h"

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "check.h"

void read_file(const char *path, char *text, size_t size)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC);
	const ssize_t length = fd < 0 ? -1 : read(fd, text, size - 1);

	if (length < 0)
		FAIL("cannot read %s: errno %d", path, errno);
	text[length] = '\0';
	close(fd);
}

void write_file(const char *path, const char *text)
{
	const int fd = open(path, O_WRONLY | O_CLOEXEC);

	if (fd < 0 || write(fd, text, strlen(text)) < 0)
		FAIL("cannot write %s to %s: errno %d", text, path, errno);
	close(fd);
}

long read_number(const char *path)
{
	char text[32], *end;
	long number;

	read_file(path, text, sizeof(text));
	number = strtol(text, &end, 10);
	if (end == text)
		FAIL("%s holds no number: %s", path, text);
	return number;
}

void write_number(const char *path, long number)
{
	char text[32];

	(void)snprintf(text, sizeof(text), "%ld", number);
	write_file(path, text);
}

bool file_has(const char *path, const char *text)
{
	char contents[65536];

	read_file(path, contents, sizeof(contents));
	return strstr(contents, text);
}

int count_entries(const char *directory)
{
	DIR *stream = opendir(directory);
	const struct dirent *entry;
	int count = 0;

	CHECK(stream);
	while ((entry = readdir(stream)))
		count += entry->d_name[0] != '.';
	closedir(stream);
	return count;
}

struct tracer tracer_open(void)
{
	int ends[2];

	CHECK_EQ(0, pipe2(ends, O_CLOEXEC));
	return (struct tracer){ .watched = ends[0], .fd = ends[1] };
}

bool tracer_is_held(const struct tracer *tracer)
{
	struct pollfd end = { .fd = tracer->watched };

	CHECK(poll(&end, 1, 0) >= 0);
	return !(end.revents & POLLHUP);
}

bool is_same_file(int fd, int other)
{
	struct stat first, second;

	CHECK_EQ(0, fstat(fd, &first));
	CHECK_EQ(0, fstat(other, &second));
	return first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool is_open(int fd)
{
	return fcntl(fd, F_GETFD) >= 0;
}

int lowest_free_fd(void)
{
	int fd = 0;

	while (is_open(fd))
		fd++;
	return fd;
}

void leave_room_for_fds(int count)
{
	const struct rlimit limit = { .rlim_cur = lowest_free_fd() + count, .rlim_max = 1024 };

	CHECK_EQ(0, setrlimit(RLIMIT_NOFILE, &limit));
}
