// SPDX-License-Identifier: GPL-2.0
/* The public macros, expanded. Built as strict C11 and as C++, and linked, but never run. */
#include <bindery/bindery.h>

BND_DECLARE_INTERFACE(thing)
{
	bnd_status (*method)(struct thing * self);
};

static bnd_status stub(struct thing *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply)
{
	return self->methods->method(self);
}

static const struct thing_methods proxy = { NULL };
BND_IMPLEMENT_INTERFACE(thing, "test.IThing", &proxy, stub);

int main(void)
{
	BND_AUTO_BINDER *binder = NULL;
	BND_AUTO_PARCEL *data = thing_request(thing_cast(binder));

	return bnd_parcel_status(data);
}
