// SPDX-License-Identifier: MIT
#include "passes.h"

void aidl_analyse(struct aidl *aidl)
{
	struct aidl_file *first = aidl->last_analysed ? aidl->last_analysed->next : aidl->files;

	/* The list grows meanwhile. */
	aidl_for_each(file, first)
		aidl_resolve(aidl, file);
	aidl_for_each(file, first)
		aidl_for_each(decl, file->decls)
			aidl_evaluate(aidl, decl);
	aidl_for_each(file, first)
		aidl_for_each(decl, file->decls)
			aidl_check(&aidl->run, decl);
	aidl->last_analysed = aidl->last_file;
}
