/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The library's tests run on a binder device, or on sockets if $SOCKETS is unix, tcp or vsock. Each
 * test then has an address of its own, and the process that offers a service listens on it.
 */
#ifndef LIB_TRANSPORT_H
#define LIB_TRANSPORT_H

#include <bindery/bindery.h>

/* At the start of a test. */
void choose_transport(void);
/* The same for a test of sockets themselves, which has them even if $SOCKETS is not set. */
void choose_sockets(void);
bool over_sockets(void);
bool over_unix(void);
#define BY_TRANSPORT(device, sockets) (over_sockets() ? (sockets) : (device))

/* Before this process opens its default context. It adds the name "manager" too. */
void become_server(void);
/* Opens another context that can offer services. */
bnd_context *open_server(void);

_Noreturn void skip_test(const char *reason);
/* These skip a test of something that only a binder device, or a Unix socket too, has. */
void needs_device(const char *feature);
void needs_one_kernel(void);

#endif /* LIB_TRANSPORT_H */
