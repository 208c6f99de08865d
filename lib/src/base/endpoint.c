// SPDX-License-Identifier: MIT
#include "base/endpoint.h"
#include "base/error.h"

void bnd_endpoint_explain(const struct bnd_endpoint *endpoint)
{
	if (endpoint->state == BND_ENDPOINT_FORKED)
		bnd_record_failure(
			BND_NO_INIT, BND_CAUSE_FORKED,
			"%s was opened before fork(): the child must open its own context",
			endpoint->name);
	else
		bnd_record_failure(BND_NO_INIT, 0, "the context for %s is closed", endpoint->name);
}
