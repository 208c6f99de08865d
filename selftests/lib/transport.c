// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <stdio.h>

#include "rig.h"

#define EXIT_SKIPPED 4

static const char *kind;
static char listening[80];
static pid_t server;

/* The socket stays open, and keeps the port from everyone but a listener that shares it. */
static unsigned int reserve_port(void)
{
	struct sockaddr_in own = { .sin_family = AF_INET,
				   .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
	const int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
	socklen_t size = sizeof(own);

	CHECK_EQ(0, bind(fd, (struct sockaddr *)&own, size));
	CHECK_EQ(0, setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof(int)));
	CHECK_EQ(0, getsockname(fd, (struct sockaddr *)&own, &size));
	return ntohs(own.sin_port);
}

void choose_sockets(void)
{
	kind = getenv("SOCKETS") ?: "unix";
	if (!strcmp(kind, "tcp"))
		snprintf(listening, sizeof(listening), "listen:tcp:127.0.0.1:%u", reserve_port());
	else if (!strcmp(kind, "vsock"))
		snprintf(listening, sizeof(listening), "listen:vsock:1:%d", 10000 + getpid());
	else
		snprintf(listening, sizeof(listening), "listen:unix:@bindery-test-%d-%lld",
			 getpid(), (long long)time(NULL));
	CHECK_EQ(0, setenv("BINDERY_DEVICE", strchr(listening, ':') + 1, 1));
}

void choose_transport(void)
{
	if (getenv("SOCKETS"))
		choose_sockets();
}

bool over_sockets(void)
{
	return kind;
}

bool over_unix(void)
{
	return kind && !strcmp(kind, "unix");
}

static void name_the_manager(bnd_context *context)
{
	const struct bnd_class plain = { .size = sizeof(plain) };
	BND_AUTO_BINDER *object = bnd_binder_new(&plain, NULL);

	OK(bnd_add_service(context, "manager", object, false));
}

void become_server(void)
{
	bnd_context *context;

	if (!kind || server == getpid())
		return;
	server = getpid();
	CHECK_EQ(0, setenv("BINDERY_DEVICE", listening, 1));
	OK(bnd_context_default(&context));
	CHECK_EQ(0, setenv("BINDERY_DEVICE", strchr(listening, ':') + 1, 1));
	name_the_manager(context);
}

bnd_context *open_server(void)
{
	const struct bnd_options options = { .size = sizeof(options),
					     .device = kind ? listening : NULL };
	bnd_context *context;

	OK(bnd_context_open(&options, &context));
	if (kind)
		name_the_manager(context);
	return context;
}

void skip_test(const char *reason)
{
	dprintf(STDERR_FILENO, "# skipped: %s\n", reason);
	_exit(EXIT_SKIPPED);
}

void needs_device(const char *feature)
{
	if (kind)
		skip_test(feature);
}

void needs_one_kernel(void)
{
	if (kind && !over_unix())
		skip_test("only a Unix socket carries descriptors and identity");
}
