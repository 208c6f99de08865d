// SPDX-License-Identifier: MIT
#include <err.h>

#include "example/IAdd.h"

static bnd_status add(struct example_IAdd *self, int32_t a, int32_t b, int32_t *sum)
{
	if (__builtin_add_overflow(a, b, sum))
		return bnd_throw(BND_EX_ILLEGAL_ARGUMENT, "the sum is too large");
	return BND_OK;
}

int main(void)
{
	static const struct example_IAdd_methods methods = { .add = add };
	struct example_IAdd *adder = example_IAdd_new(&methods, NULL, NULL);
	bnd_status status = bnd_add_service(NULL, "add", example_IAdd_as_binder(adder), false) ?:
				    bnd_pool_join(NULL);

	errx(1, "%s", bnd_error_message(status));
}
