// SPDX-License-Identifier: GPL-2.0
/* Serves test.IEcho under the name "echo". */
#include <err.h>

#include "echo.h"

int main(void)
{
	bnd_status status = bnd_add_service(NULL, "echo", test_IEcho_as_binder(echo_new()), false);

	errx(1, "%s", bnd_error_message(status ?: bnd_pool_join(NULL)));
}
