// SPDX-License-Identifier: GPL-2.0
/* Any series of requests to a service manager. It must then still give a list that is in bounds. */
#include <assert.h>

#include "input.h"
#include "parcel/parcel.h"
#include "tools/servicemanager/manager.h"
#include "tools/servicemanager/request.h"

#define NAME_LIMIT 2
#define CODES 18

static void check_list(bnd_binder *manager, enum bnd_dialect dialect)
{
	BND_AUTO_PARCEL *request = parcel_begin(dialect), *reply = NULL;
	char **names;
	size_t count;

	bnd_write_token(request, BND_MANAGER_DESCRIPTOR);
	bnd_write_int32(request, -1);
	assert(!bnd_transact(manager, bnd_manager_code(dialect, BND_LIST_SERVICES), request, &reply,
			     0));
	assert(!bnd_read_exception(reply, NULL));
	assert(!bnd_read_strings(reply, &names, &count));
	assert(count <= NAME_LIMIT);
	for (size_t i = 1; i < count; i++)
		assert(strcmp(names[i - 1], names[i]) < 0);
	bnd_names_free(names);
}

static void check_stranger(const char *releases, enum bnd_dialect ours)
{
	assert(*releases && strlen(releases) < RELEASE_LIST_SIZE);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	static const char *const declared[] = { "a", "a/b" };
	struct input input = { bytes, size };
	const struct manager_config config = {
		.dialect = take_dialect(&input),
		.limit = NAME_LIMIT,
		.declared = declared,
		.declared_count = 2,
		.device = -1,
		.on_stranger = check_stranger,
	};
	bnd_binder *manager = manager_new(&config);

	assert(manager);
	while (input.size) {
		const uint8_t choice = take_byte(&input);
		bnd_parcel *request = parcel_begin(config.dialect);
		BND_AUTO_PARCEL *reply = NULL;

		if (choice < 0xf0)
			bnd_write_token(request, BND_MANAGER_DESCRIPTOR);
		parcel_fill(request, &input);
		bnd_transact(manager, choice % CODES, request, &reply, 0);
		parcel_end(request);
	}
	check_list(manager, config.dialect);
	bnd_binder_unref(manager);
	return 0;
}
