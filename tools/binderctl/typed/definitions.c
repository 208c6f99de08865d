// SPDX-License-Identifier: MIT
#include <string.h>
#include <sys/stat.h>
#include <tools/binderctl/binderctl.h>

#include "definitions.h"

static void on_error(const char *message)
{
	char *text;
	size_t size;
	FILE *safe = require_memory(open_memstream(&text, &size));

	put_escaped(safe, message, strlen(message), ESCAPE_BLOCK);
	fclose(safe);
	fail(EXIT_USAGE, "%s", text);
}

static struct aidl aidl = { .run.on_error = on_error };
struct aidl_run *const arena = &aidl.run;

void add_definitions(const char *path)
{
	struct stat facts;

	if (!stat(path, &facts) && S_ISDIR(facts.st_mode))
		aidl_add_root(&aidl, path);
	else
		aidl_add_file(&aidl, path);
}

bool has_definitions(void)
{
	return aidl.roots || aidl.files;
}

/* The name becomes a path, with a slash for each dot, so it cannot lead out of a root. */
const struct aidl_decl *find_definition(const char *name)
{
	static const char allowed[] =
		"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_.";
	const struct aidl_decl *decl;
	size_t length = strlen(name);

	if (!length || length > AIDL_MAX_NAME || *name == '.' || strspn(name, allowed) != length)
		return NULL;
	decl = aidl_find_decl(&aidl, aidl_copy(arena, name, length));
	aidl_analyse(&aidl);
	return decl;
}

/* One that was named as a file, perhaps with a @Descriptor, goes before one in a folder. */
static const struct aidl_decl *interface_with(const char *descriptor)
{
	aidl_for_each(file, aidl.files)
		aidl_for_each(decl, file->decls)
			if (decl->kind == AIDL_INTERFACE && !strcmp(decl->descriptor, descriptor))
				return decl;
	return NULL;
}

const struct aidl_decl *find_interface(const char *name, bnd_binder **service)
{
	const struct aidl_decl *interface;
	const char *descriptor;

	aidl_analyse(&aidl);
	*service = find_service(name);
	begin_call();
	end_call(bnd_get_descriptor(*service, &descriptor), name, false);
	if (!interface_with(descriptor))
		find_definition(descriptor);
	interface = interface_with(descriptor);
	if (!interface)
		fail(EXIT_USAGE, "%s has the interface '%s': name its AIDL file with --aidl",
		     escaped(name), escaped(descriptor));
	return interface;
}
