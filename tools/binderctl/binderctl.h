/* SPDX-License-Identifier: MIT */
/* What the commands share: the options, the connection, and how to fail. */
#ifndef BINDERCTL_H
#define BINDERCTL_H

#include <bindery/bindery.h>
#include <stdlib.h>
#include <tools/common/json.h>

enum {
	EXIT_USAGE = 2,
	EXIT_NOT_FOUND = 3,
	EXIT_TIMEOUT = 4,
	EXIT_UNAVAILABLE = 5,
	EXIT_PROBLEM = 6,
};

#define NS_PER_MS 1000000ULL
#define DEFAULT_DEVICE "/dev/binder"

struct options {
	const char *device; /* NULL unless given */
	enum bnd_dialect dialect;
	struct json *json;   /* NULL for text */
	uint64_t timeout_ns; /* 0 for none */
	bool is_oneway;
	char *reply_types;
};

extern struct options options;

/* Reports on standard error and, with --json, as an object too. @format's result is not escaped. */
_Noreturn void fail(int exit_status, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Fails unless @status is BND_OK. @subject, if any, is what the message is about. */
void require(bnd_status status, const char *subject);
void *require_memory(void *pointer);
/* With --timeout, makes the program fail when it has passed, until the deadline is cancelled. */
void start_deadline(void);
void cancel_deadline(void);
/* From now on, what a time-out is put down to; "" for nothing. */
void blame_timeout(const char *format, ...) __attribute__((format(printf, 1, 2)));
void blame_timeout_on_manager(void);
_Noreturn void fail_timed_out(void);
/* Between these the deadline ends a call in place of the program, and so can say how far it got. */
void begin_call(void);
/* As require(). @is_the_call is false for one that only prepares what the user asked for. */
void end_call(bnd_status status, const char *subject, bool is_the_call);
/* --timeout, or else 5 seconds. */
int answer_limit_ms(void);

/* Where the device called @name is. A path or an address stays as it is. */
const char *device_path(const char *name);
/* From --device or the environment; else NULL. */
const char *chosen_device(void);
bool is_socket_address(const char *device);
bnd_context *open_context(void);
bnd_binder *find_service(const char *name);
bnd_binder *wait_for_service(const char *name);

/* Each takes its operands, with a NULL after the last, and returns the exit status. */
int list_command(char **operands);
int ping_command(char **operands);
int wait_command(char **operands);
int watch_command(char **operands);
int dump_command(char **operands);
int call_command(char **operands);
int call_by_name(char **operands);
int describe_command(char **operands);
int add_device_command(char **operands);
int status_command(char **operands);
int why_command(char **operands);
int doctor_command(char **operands);
int forget_manager_command(char **operands);

#endif /* BINDERCTL_H */
