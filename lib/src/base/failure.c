// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/failure.h"

struct bnd_failure bnd_failure_save(bnd_status status)
{
	if (!status)
		return (struct bnd_failure){ .status = BND_OK };
	return (struct bnd_failure){ status, bnd_error_cause(status),
				     strdup(bnd_error_message(status)) };
}

bnd_status bnd_failure_restore(struct bnd_failure *failure)
{
	if (!failure->status)
		return BND_OK;
	bnd_record_failure(failure->status, failure->cause, "%s",
			   failure->message ?: bnd_status_name(failure->status));
	free(failure->message);
	failure->message = NULL;
	return failure->status;
}
