// SPDX-License-Identifier: MIT
#include "header.h"
#include "interface.h"
#include "parcelable.h"

static void source(struct c_printer *out, struct aidl_file *file, const struct c_options *options)
{
	c_banner(out, file);
	c_directive(out, "#include \"%s.h\"", file->decls->name);
	aidl_for_each(decl, file->decls) {
		if (decl->kind == AIDL_INTERFACE)
			c_define_interface(out, decl, options);
		else if (decl->kind != AIDL_ENUM)
			c_define_parcelable(out, decl);
	}
}

struct c_output *c_generate(struct aidl *aidl, const struct c_options *options)
{
	struct aidl_run *run = &aidl->run;
	struct c_output *first = NULL, **next = &first;

	aidl_for_each(file, aidl->files) {
		if (!file->is_input)
			continue;
		c_plan(run, file);
		for (const char *suffix = "hc"; *suffix; suffix++, next = &(*next)->next) {
			struct c_printer out = { .run = run };

			(*suffix == 'h' ? c_header : source)(&out, file, options);
			*next = aidl_new(run, struct c_output);
			(*next)->path = aidl_format(run, "%s.%c", c_path_of(run, file), *suffix);
			(*next)->text = out.text;
		}
	}
	return first;
}
