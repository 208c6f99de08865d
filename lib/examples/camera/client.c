// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdio.h>

#include "icamera.h"

#define FRAMES 3

static bnd_status on_frame(struct ilistener *self, int32_t number)
{
	printf("frame %d\n", number);
	return number == FRAMES ? bnd_pool_stop(NULL) : BND_OK;
}

int main(void)
{
	static const struct ilistener_methods methods = { .on_frame = on_frame };
	struct ilistener *listener = ilistener_new(&methods, NULL, NULL);
	struct icamera *camera;
	bnd_status status = icamera_wait(NULL, "camera", BND_FOREVER, &camera);

	/* The listener needs no name, but it does need a thread to be called on. */
	if (!status)
		status = camera->methods->capture(camera, listener, FRAMES) ?: bnd_pool_join(NULL);
	if (status)
		errx(1, "%s", bnd_error_message(status));
	icamera_unref(camera);
	ilistener_unref(listener);
	return 0;
}
