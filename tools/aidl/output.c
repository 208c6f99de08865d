// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "output.h"

struct draft {
	struct draft *next;
	const char *path;
	const char *temporary;
};

static void add_for_make(struct aidl_run *run, struct aidl_text *rule, const char *path)
{
	if (strpbrk(path, "\n\t;"))
		aidl_fail(run, (struct aidl_place){ .path = path }, "make cannot spell this name");
	for (const char *c = path; *c; c++)
		aidl_appendf(run, rule, "%s%c",
			     *c == '$'	       ? "$" :
			     strchr(" #:", *c) ? "\\" :
						 "",
			     *c);
}

struct aidl_text make_rule(struct aidl *aidl, const struct c_output *outputs)
{
	struct aidl_run *run = &aidl->run;
	struct aidl_text rule = { 0 };

	aidl_for_each(output, outputs) {
		add_for_make(run, &rule, output->path);
		aidl_appendf(run, &rule, output->next ? " \\\n" : ":");
	}
	aidl_for_each(file, aidl->files) {
		aidl_appendf(run, &rule, " \\\n ");
		add_for_make(run, &rule, file->path);
	}
	aidl_appendf(run, &rule, "\n");

	/* So that make does not stop at an import that has since been removed. */
	aidl_for_each(file, aidl->files) {
		if (file->is_input)
			continue;
		add_for_make(run, &rule, file->path);
		aidl_appendf(run, &rule, ":\n");
	}
	return rule;
}

/* Any failure shows when the file is opened. */
static void make_folders(char *path)
{
	for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
		*slash = '\0';
		mkdir(path, 0777);
	}
}

/* Returns an errno. */
static int write_and_close(int fd, const struct aidl_text *text)
{
	int error = 0;

	for (size_t done = 0; done < text->size && !error;) {
		ssize_t size = write(fd, text->data + done, text->size - done);

		if (size < 0)
			error = errno;
		else
			done += size;
	}
	return close(fd) && !error ? errno : error;
}

static int write_draft(struct aidl_run *run, struct draft *draft, const struct aidl_text *text)
{
	const char *slash = strrchr(draft->path, '/');
	const mode_t mask = umask(0);
	struct stat existing;
	char *temporary;
	int fd;

	umask(mask);
	/* What is not a file, such as /dev/stdout, cannot be replaced. */
	if (!lstat(draft->path, &existing) && !S_ISREG(existing.st_mode)) {
		fd = open(draft->path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
		return fd < 0 ? errno : write_and_close(fd, text);
	}
	if (errno == ENAMETOOLONG)
		return errno;

	temporary = aidl_format(run, "%.*s.aidl-XXXXXX", slash ? (int)(slash + 1 - draft->path) : 0,
				draft->path);
	make_folders(temporary);
	fd = mkstemp(temporary);
	if (fd < 0)
		return errno;
	draft->temporary = temporary;
	fchmod(fd, 0666 & ~mask);
	return write_and_close(fd, text);
}

static _Noreturn void give_up(struct aidl_run *run, const struct draft *drafts, const char *path,
			      int error)
{
	aidl_for_each(draft, drafts)
		if (draft->temporary)
			unlink(draft->temporary);
	aidl_fail(run, (struct aidl_place){ .path = path }, "cannot write it: %s", strerror(error));
}

void write_outputs(struct aidl_run *run, const struct c_output *outputs)
{
	struct draft *drafts = NULL, **next = &drafts;
	sigset_t signals, previous;

	/* An interrupt waits, so that it leaves no draft behind. */
	sigfillset(&signals);
	sigprocmask(SIG_BLOCK, &signals, &previous);
	aidl_for_each(output, outputs) {
		int error;

		*next = aidl_new(run, struct draft);
		(*next)->path = output->path;
		errno = 0;
		error = write_draft(run, *next, &output->text);
		if (error)
			give_up(run, drafts, output->path, error);
		next = &(*next)->next;
	}
	aidl_for_each(draft, drafts)
		if (draft->temporary && rename(draft->temporary, draft->path))
			give_up(run, draft, draft->path, errno);
	sigprocmask(SIG_SETMASK, &previous, NULL);
}
