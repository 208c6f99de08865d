// SPDX-License-Identifier: MIT
#include <err.h>

#include "iadd.h"

static bnd_status add(struct iadd *self, int32_t a, int32_t b, int32_t *sum)
{
	return __builtin_add_overflow(a, b, sum) ? BND_BAD_VALUE : BND_OK;
}

int main(void)
{
	static const struct iadd_methods methods = { .add = add };
	struct iadd *adder = iadd_new(&methods, NULL, NULL);
	bnd_status status =
		bnd_add_service(NULL, "add", iadd_as_binder(adder), false) ?: bnd_pool_join(NULL);

	errx(1, "%s", bnd_error_message(status));
}
