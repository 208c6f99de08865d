// SPDX-License-Identifier: MIT
/* Typed method tables over binders. */
#include <bindery/interface.h>
#include <bindery/parcel.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "object/binder.h"

/* Programs see only the first member. An implementation shares its binder's counts. */
struct interface {
	const void *methods;
	const struct bnd_interface_type *type;
	bnd_binder *binder;
	bool is_proxy;
	atomic_uint proxy_refs;
	void *state;
	void (*destroy)(void *state);
};

static bnd_status on_transact(bnd_binder *binder, uint32_t code, bnd_parcel *data,
			      bnd_parcel *reply, uint32_t flags)
{
	struct interface *self = bnd_binder_state(binder);

	if (code < BND_FIRST_CALL_TRANSACTION || code > BND_LAST_CALL_TRANSACTION)
		return BND_UNKNOWN_TRANSACTION;
	return bnd_read_token(data, self->type->descriptor) ?:
		       self->type->stub(self, code, data, reply);
}

static bnd_status on_dump(bnd_binder *binder, int fd, size_t argc, const char *const *argv)
{
	struct interface *self = bnd_binder_state(binder);

	return self->type->on_dump ? self->type->on_dump(self, fd, argc, argv) : BND_OK;
}

static void on_destroy(void *state)
{
	struct interface *self = state;

	if (self->destroy)
		self->destroy(self->state);
	free(self);
}

void *bnd_interface_new(const struct bnd_interface_type *type, const void *methods, void *state,
			void (*destroy)(void *state))
{
	const struct bnd_class binder_type = {
		.size = sizeof(binder_type),
		.descriptor = type->descriptor,
		.on_transact = on_transact,
		.on_dump = on_dump,
		.on_destroy = on_destroy,
		.flags = type->flags,
	};
	struct interface *self = methods ? malloc(sizeof(*self)) : NULL;

	if (!self) {
		bnd_forget_failure();
		return NULL;
	}
	*self = (struct interface){ methods, type, .state = state, .destroy = destroy };
	self->binder = bnd_binder_new(&binder_type, self);
	if (self->binder)
		return self;
	free(self);
	return NULL;
}

void *bnd_query_local_interface(bnd_binder *binder, const char *descriptor)
{
	const struct bnd_local *local = bnd_as_local(bnd_local_binder(binder));

	if (!local || local->type.on_transact != on_transact ||
	    strcmp(local->descriptor, descriptor) != 0)
		return NULL;
	return local->state;
}

void *bnd_interface_cast(const struct bnd_interface_type *type, bnd_binder *binder)
{
	struct interface *self = bnd_query_local_interface(binder, type->descriptor);

	if (self || !binder)
		return bnd_interface_ref(self);
	self = malloc(sizeof(*self));
	if (self)
		*self = (struct interface){ type->proxy_methods, type, bnd_binder_ref(binder),
					    .is_proxy = true, .proxy_refs = 1 };
	else
		bnd_forget_failure();
	return self;
}

void *bnd_interface_state(const void *self)
{
	return self ? ((const struct interface *)self)->state : NULL;
}

bnd_binder *bnd_interface_as_binder(const void *self)
{
	return self ? ((const struct interface *)self)->binder : NULL;
}

void *bnd_interface_ref(void *self)
{
	struct interface *interface = self;

	if (interface && interface->is_proxy)
		bnd_count_up(&interface->proxy_refs);
	else
		bnd_binder_ref(bnd_interface_as_binder(self));
	return self;
}

void bnd_interface_unref(void *self)
{
	bnd_binder *binder = bnd_interface_as_binder(self);
	struct interface *interface = self;

	if (interface && interface->is_proxy) {
		if (!bnd_count_down(&interface->proxy_refs))
			return;
		free(interface);
	}
	bnd_binder_unref(binder);
}

bnd_parcel *bnd_interface_request(const void *self)
{
	const struct interface *interface = self;
	bnd_parcel *data = interface ? bnd_parcel_new(interface->binder) : NULL;

	if (data)
		bnd_write_token(data, interface->type->descriptor);
	return data;
}

bool bnd_interface_set_default(struct bnd_interface_type *type, void *self)
{
	void *none = NULL;

	return self &&
	       __atomic_compare_exchange_n(&type->default_impl, &none, self, false,
					   __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST) &&
	       bnd_interface_ref(self);
}

void *bnd_interface_get_default(struct bnd_interface_type *type)
{
	return __atomic_load_n(&type->default_impl, __ATOMIC_SEQ_CST);
}
