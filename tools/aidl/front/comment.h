/* SPDX-License-Identifier: MIT */
#ifndef AIDL_FRONT_COMMENT_H
#define AIDL_FRONT_COMMENT_H

#include <tools/aidl/base/run.h>

/* Appends the lines of the comment from @start to @end, which include its marks. */
void aidl_add_comment(struct aidl_run *run, struct aidl_text *lines, const char *start,
		      const char *end);

#endif /* AIDL_FRONT_COMMENT_H */
