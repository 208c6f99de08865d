/* SPDX-License-Identifier: GPL-2.0 */
/* An implementation of test.IEcho, and values to send it. */
#ifndef AIDL_ECHO_H
#define AIDL_ECHO_H

#include "test/IEcho.h"

struct test_IEcho *echo_new(void);

/* Every field is set, and none is null. It owns nothing, so it must not be freed. */
extern const struct test_Values full_values;
/* Each field that can hold them has these. It owns nothing either, and lasts until the next. */
const struct test_Objects *objects_of(struct test_IListener *listener, int fd);

/*
 * A local binder that hands each request to @self's stub. A cast of it is a proxy, so calls go
 * through the generated code of both sides with no transport. It keeps the reference to @self.
 */
bnd_binder *relay_new(const struct bnd_interface_type *type, void *self);

#endif /* AIDL_ECHO_H */
