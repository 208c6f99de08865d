// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdio.h>

#include "example/IAdd.h"

static void on_death(void *state, bnd_binder *who, void *cookie, enum bnd_event event)
{
	puts("the server died");
	bnd_pool_stop(NULL);
}

static void check(bnd_status status)
{
	if (status)
		errx(1, "%s", bnd_error_message(status));
}

int main(void)
{
	bnd_recipient *recipient = bnd_recipient_new(on_death, NULL, NULL);
	struct example_IAdd *adder;
	int32_t sum;

	check(example_IAdd_wait(NULL, "add", BND_FOREVER, &adder));
	check(bnd_link_to_death(example_IAdd_as_binder(adder), recipient, NULL, 0));
	check(adder->methods->add(adder, 2, 3, &sum));
	printf("2 + 3 = %d\n", sum);
	fflush(stdout);

	check(bnd_pool_join(NULL));
	bnd_recipient_unref(recipient);
	example_IAdd_unref(adder);
	return 0;
}
