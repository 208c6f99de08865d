// SPDX-License-Identifier: MIT
#include <string.h>

#include "base/error.h"
#include "base/sized.h"

bnd_status bnd_copy_sized(void *ours, size_t our_size, const void *theirs)
{
	size_t their_size = *(const size_t *)theirs;

	if (their_size < sizeof(size_t))
		return bnd_fail(BND_BAD_VALUE, 0, "the struct's size member is not set");
	for (size_t i = our_size; i < their_size; i++)
		if (((const char *)theirs)[i])
			return bnd_fail(BND_BAD_VALUE, 0, "an option needs a newer libbindery");
	memset(ours, 0, our_size);
	memcpy(ours, theirs, their_size < our_size ? their_size : our_size);
	return BND_OK;
}
