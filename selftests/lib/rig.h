/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the library's tests share. A peer is a fork of the test, so a request can name the function
 * that should serve it. Start every process before the test opens its own context.
 */
#ifndef LIB_RIG_H
#define LIB_RIG_H

#include <bindery/bindery.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "selftests/support/os/check.h"
#include "selftests/support/os/files.h"
#include "selftests/support/os/process.h"
#include "transport.h"

#define OK(call) CHECK_STATUS(BND_OK, call)
#define CHECK_STATUS(expected, call) check_status(THIS_LINE, #call, (expected), (call))
void check_status(const char *line, const char *text, bnd_status expected, bnd_status seen);

/* The call fails with this status and cause, and its message contains @words. */
#define CHECK_FAILURE(expected, cause, words, call) \
	check_failure(THIS_LINE, (expected), (cause), (words), (call))
void check_failure(const char *line, bnd_status expected, enum bnd_cause cause, const char *words,
		   bnd_status seen);

#define CHECK_TEXT(expected, seen) check_text(THIS_LINE, (expected), (seen))
void check_text(const char *line, const char *expected, const char *seen);

/* A test that may use everything below, and that is checked for leaks under AddressSanitizer. */
#define LIB_TEST(name) RIGGED_TEST(name, choose_transport())
/* One that needs descriptors or the caller's identity, which TCP and vsock do not carry. */
#define LOCAL_TEST(name) RIGGED_TEST(name, (choose_transport(), needs_one_kernel()))
/* One of a @feature that sockets do not have. */
#define DEVICE_TEST(name, feature) RIGGED_TEST(name, (choose_transport(), needs_device(feature)))
#define RIGGED_TEST(name, choice)      \
	static void name##_body(void); \
	TEST(name)                     \
	{                              \
		choice;                \
		rig_begin();           \
		name##_body();         \
		rig_end();             \
	}                              \
	static void name##_body(void)
void rig_begin(void);
void rig_end(void);

/* Counting events that every process and thread of a test shares. */
enum event { ENTERED, PROCEED, DONE, DESTROYED, NOTIFIED, READY, EVENTS };
void post(enum event event);
#define AWAIT(event) await_event(THIS_LINE, (event))
void await_event(const char *line, enum event event);
int posted(enum event event);

/* An actor is a local object that runs the handler a request names, and posts DESTROYED. */
#define ACTOR_DESCRIPTOR "test.IActor"
#define RUN_HANDLER BND_FIRST_CALL_TRANSACTION
typedef bnd_status handler_fn(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply);
extern const struct bnd_class actor_class;
bnd_binder *actor_new(void);

bnd_parcel *request(bnd_binder *target, handler_fn *handler);
/* These send, and free, a request. */
bnd_status call(bnd_binder *target, bnd_parcel *data, bnd_parcel **reply);
bnd_status call_oneway(bnd_binder *target, bnd_parcel *data);
/* Runs a handler that takes nothing, or one binder. */
bnd_status run(bnd_binder *target, handler_fn *handler);
bnd_status run_with(bnd_binder *target, handler_fn *handler, bnd_binder *argument);
/* Runs a handler that replies with one value. */
int32_t ask_int(bnd_binder *target, handler_fn *handler);
bnd_binder *ask_binder(bnd_binder *target, handler_fn *handler);

int32_t take_int(bnd_parcel *parcel);
bnd_binder *take_binder(bnd_parcel *parcel);

/* Replies with a new actor. */
handler_fn make_actor;
/* Posts ENTERED, and waits for PROCEED. */
handler_fn hold;
handler_fn post_done;

/* Takes the manager's options, and a NULL. Like each peer, it is killed when the test ends. */
pid_t start_manager(const char *option, ...);
/* A process that offers one object, an actor if @type is NULL, on up to four threads. */
pid_t start_peer(const char *name, const struct bnd_class *type);
/* A process that offers an actor as "peer" on its main thread alone, until that is stopped. */
pid_t start_lone_peer(void);
/* Adds a new actor as a service. */
bnd_status offer(bnd_context *context, const char *name);
bool is_registered(const char *name);
bnd_binder *find(const char *name);
/* A manager and a peer called "peer", whose object this gives. @pid may be NULL. */
bnd_binder *connect_peer(pid_t *pid);

/* Serves the default context on this thread until it can take the event. */
void serve_until(enum event event);

/* Sends stderr, and that of later children, to a new file, and gives that. */
int capture_stderr(void);
void restore_stderr(void);
int count_lines(int file, const char *containing);

/* Whether a thread is asleep in poll(), as one is that waits for a service. */
bool is_polling(pid_t tid);
void kill_peer(pid_t pid);
/* SIGSTOP, and it has taken effect. */
void stop_peer(pid_t pid);
void become_user(uid_t uid);
/* BINDER_FREEZE, which makes the driver treat @pid as frozen without stopping it. */
void set_frozen(pid_t pid, bool is_frozen);

#endif /* LIB_RIG_H */
