// SPDX-License-Identifier: MIT
#include <err.h>

#include "icamera.h"

static bnd_status capture(struct icamera *self, struct ilistener *listener, int32_t frames)
{
	bnd_status status = frames > 100 ? BND_BAD_VALUE : BND_OK;

	for (int32_t number = 1; number <= frames && !status; number++)
		status = listener->methods->on_frame(listener, number);
	return status;
}

int main(void)
{
	static const struct icamera_methods methods = { .capture = capture };
	struct icamera *camera = icamera_new(&methods, NULL, NULL);
	bnd_status status = bnd_add_service(NULL, "camera", icamera_as_binder(camera), false);

	errx(1, "%s", bnd_error_message(status ?: bnd_pool_join(NULL)));
}
