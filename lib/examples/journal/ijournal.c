// SPDX-License-Identifier: MIT
#include "ijournal.h"

#include <unistd.h>

enum { OPEN_STREAM = BND_FIRST_CALL_TRANSACTION };

static bnd_status proxy_open_stream(struct ijournal *self, int *fd)
{
	BND_AUTO_PARCEL *data = ijournal_request(self), *reply = NULL;
	bnd_binder *remote = ijournal_as_binder(self);

	return bnd_transact(remote, OPEN_STREAM, data, &reply, 0) ?: bnd_read_fd(reply, fd);
}

static bnd_status stub(struct ijournal *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply)
{
	bnd_status status;
	int fd;

	if (code != OPEN_STREAM)
		return BND_UNKNOWN_TRANSACTION;
	status = self->methods->open_stream(self, &fd);
	if (!status) {
		bnd_write_fd(reply, fd); /* makes its own copy */
		close(fd);
	}
	return status;
}

static const struct ijournal_methods proxy = { .open_stream = proxy_open_stream };
BND_IMPLEMENT_INTERFACE(ijournal, "example.IJournal", &proxy, stub);
