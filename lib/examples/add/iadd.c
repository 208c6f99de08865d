// SPDX-License-Identifier: MIT
#include "iadd.h"

enum { ADD = BND_FIRST_CALL_TRANSACTION };

/* The proxy turns a method call into a transaction. */
static bnd_status proxy_add(struct iadd *self, int32_t a, int32_t b, int32_t *sum)
{
	BND_AUTO_PARCEL *data = iadd_request(self), *reply = NULL;
	bnd_status status;

	bnd_write_int32(data, a);
	bnd_write_int32(data, b);
	status = bnd_transact(iadd_as_binder(self), ADD, data, &reply, 0);
	return status ?: bnd_read_int32(reply, sum);
}

static const struct iadd_methods proxy = { .add = proxy_add };

/* The stub turns it back. "x ?: y" goes on to y only if x is BND_OK. */
static bnd_status stub(struct iadd *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply)
{
	int32_t a, b, sum;
	bnd_status status;

	if (code != ADD)
		return BND_UNKNOWN_TRANSACTION;
	status = bnd_read_int32(data, &a) ?: bnd_read_int32(data, &b);
	if (!status)
		status = self->methods->add(self, a, b, &sum);
	return status ?: bnd_write_int32(reply, sum);
}

BND_IMPLEMENT_INTERFACE(iadd, "example.IAdd", &proxy, stub);
