/* SPDX-License-Identifier: GPL-2.0 */
/* Control files, and files that show where a descriptor went. */
#ifndef SUPPORT_FILES_H
#define SUPPORT_FILES_H

#include <stdbool.h>
#include <stddef.h>

/* Reads as much as fits, as a string. */
void read_file(const char *path, char *text, size_t size);
void write_file(const char *path, const char *text);
long read_number(const char *path);
void write_number(const char *path, long number);
/* Looks in the first 64 KiB that one read gives. */
bool file_has(const char *path, const char *text);
/* Those whose names begin with a dot do not count. */
int count_entries(const char *directory);

/* A pipe: send its write end, and its read end tells when every copy of that has been closed. */
struct tracer {
	int watched;
	int fd;
};

struct tracer tracer_open(void);
bool tracer_is_held(const struct tracer *tracer);
bool is_same_file(int fd, int other);
bool is_open(int fd);
/* The number that the next new descriptor would get. */
int lowest_free_fd(void);
/* Lowers RLIMIT_NOFILE to that many above it. */
void leave_room_for_fds(int count);

#endif /* SUPPORT_FILES_H */
