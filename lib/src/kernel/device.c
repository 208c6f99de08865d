// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <uapi/bindery.h>
#include <unistd.h>

#include "base/cancel.h"
#include "base/error.h"
#include "kernel/device.h"

#define DEFAULT_BUFFER_SIZE ((size_t)1016 * 1024)
#define MAX_BUFFER_SIZE ((size_t)4096 * 1024)

static bnd_status explain_open_failure(const char *device, int error)
{
	if (error == ENOENT && strchr(device, ':'))
		return bnd_fail(BND_NO_INIT, BND_CAUSE_NO_DEVICE,
				"there is no '%s', and a socket's address starts with exactly "
				"unix:, tcp:, vsock:, fd:, bootstrap: or listen:",
				device);
	if (error == ENOENT || error == ENODEV || error == ENXIO)
		return bnd_fail(BND_NO_INIT, BND_CAUSE_NO_DEVICE,
				"there is no %s: load the driver with 'modprobe bindery', "
				"link it from binderfs, or name another device in BINDERY_DEVICE",
				device);
	if (error == EACCES || error == EPERM)
		return bnd_fail(BND_PERMISSION_DENIED, BND_CAUSE_DEVICE_FORBIDDEN,
				"this user may not open %s: as root, run 'chmod 666 %s' "
				"or install Bindery's udev rule",
				device, device);
	return bnd_fail(-error, 0, "cannot open %s: %s", device, bnd_status_name(-error));
}

bnd_status bnd_device_connect(bnd_context *context, const struct bnd_options *options)
{
	struct bnd_device *device = bnd_as_device(context);
	struct binder_version version = { 0 };
	uint32_t extensions = BINDERY_EXTENSION_CALLS | BINDERY_EXTENSION_QUIET_REPLY;

	context->root_epoch = 1;
	device->users = 1;
	pthread_cond_init(&device->relief.seat_freed, NULL);
	device->fd = -1;
	device->buffer = MAP_FAILED;
	device->buffer_size = options->buffer_size ?: DEFAULT_BUFFER_SIZE;
	if (device->buffer_size > MAX_BUFFER_SIZE)
		return bnd_fail(BND_BAD_VALUE, 0, "a binder buffer is at most 4 MiB");

	device->fd = open(context->endpoint.name, O_RDWR | O_CLOEXEC);
	if (device->fd < 0)
		return explain_open_failure(context->endpoint.name, errno);
	if (ioctl(device->fd, BINDER_VERSION, &version) ||
	    version.protocol_version != BINDER_CURRENT_PROTOCOL_VERSION)
		return bnd_fail(BND_NO_INIT, BND_CAUSE_NO_DEVICE,
				"%s is not a binder device of protocol %d", context->endpoint.name,
				BINDER_CURRENT_PROTOCOL_VERSION);
	if (!ioctl(device->fd, BINDERY_ENABLE, &extensions)) {
		device->has_extension = extensions & BINDERY_EXTENSION_CALLS;
		device->has_quiet_replies = extensions & BINDERY_EXTENSION_QUIET_REPLY;
	}

	device->buffer = mmap(NULL, device->buffer_size, PROT_READ, MAP_PRIVATE | MAP_NORESERVE,
			      device->fd, 0);
	if (device->buffer == MAP_FAILED)
		return bnd_fail(-errno, 0, "cannot map %s: %m", context->endpoint.name);
	return BND_OK;
}

/* Closing any descriptor of the device does that. */
int bnd_device_wake_all(const bnd_context *context)
{
	int duplicate = fcntl(bnd_as_device(context)->fd, F_DUPFD_CLOEXEC, 0);

	if (duplicate < 0)
		return errno;
	bnd_close(duplicate);
	return 0;
}

/*
 * Lets go of the device, but not yet of its descriptor number and addresses: a straggler that
 * uses them must fail, or read zeroes, and not reach whatever would take their place.
 */
void bnd_device_disconnect(bnd_context *context)
{
	struct bnd_device *device = bnd_as_device(context);
	int placeholder = open("/", O_PATH | O_CLOEXEC);

	if (placeholder < 0 || dup3(placeholder, device->fd, O_CLOEXEC) < 0)
		bnd_close(atomic_exchange(&device->fd, -1));
	if (placeholder >= 0)
		bnd_close(placeholder);
	(void)mmap(device->buffer, device->buffer_size, PROT_READ,
		   MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

void bnd_device_destroy(bnd_context *context)
{
	struct bnd_device *device = bnd_as_device(context);

	if (device->buffer != MAP_FAILED)
		munmap(device->buffer, device->buffer_size);
	if (device->fd >= 0)
		bnd_close(device->fd);
	free((void *)device->handles);
}
