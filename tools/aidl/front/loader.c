// SPDX-License-Identifier: MIT
/* Finding and reading files. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "passes.h"

void aidl_add_root(struct aidl *aidl, const char *path)
{
	struct aidl_root **next = &aidl->roots;
	size_t length = strlen(path);

	/* Kept ready to have a name put after it. */
	if (length && path[length - 1] != '/')
		path = aidl_format(&aidl->run, "%s/", path);
	for (; *next; next = &(*next)->next)
		if (!strcmp((*next)->path, path))
			return;
	*next = aidl_new(&aidl->run, struct aidl_root);
	(*next)->path = path;
}

static struct aidl_text read_file(struct aidl_run *run, const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC), error = fd < 0 ? errno : 0;
	struct aidl_text text = { 0 };
	char chunk[16384];
	ssize_t size = 0;

	while (!error && text.size <= AIDL_MAX_FILE_SIZE) {
		size = read(fd, chunk, sizeof(chunk));
		if (size < 0)
			error = errno;
		else
			aidl_append(run, &text, chunk, size);
		if (!size)
			break;
	}
	if (fd >= 0)
		close(fd);
	if (error)
		aidl_fail(run, (struct aidl_place){ .path = path }, "cannot read it: %s",
			  strerror(error));
	return text;
}

static bool is_same_file(const char *path, const char *other_path)
{
	struct stat one, other;

	return !stat(path, &one) && !stat(other_path, &other) && one.st_dev == other.st_dev &&
	       one.st_ino == other.st_ino;
}

static struct aidl_file *load(struct aidl *aidl, const char *path, const char *text, size_t size)
{
	struct aidl_file *file = aidl_new(&aidl->run, struct aidl_file);
	const struct aidl_place start = { path, 1, 1 };

	if (size > AIDL_MAX_FILE_SIZE)
		aidl_fail(&aidl->run, start, "the file is larger than %d MiB",
			  AIDL_MAX_FILE_SIZE >> 20);
	if (++aidl->file_count > AIDL_MAX_FILES)
		aidl_fail(&aidl->run, start, "one run reads at most %d files", AIDL_MAX_FILES);
	file->path = path;
	aidl_parse(&aidl->run, file, text, size);

	aidl_for_each(decl, file->decls) {
		struct aidl_decl *earlier =
			aidl_add(&aidl->run, &aidl->decls, decl->full_name, decl);

		if (earlier && earlier->file != file && is_same_file(path, earlier->file->path))
			return earlier->file;
		if (earlier)
			aidl_fail(&aidl->run, decl->place, "'%s' is already declared, in %s",
				  decl->full_name, earlier->file->path);
	}
	*(aidl->last_file ? &aidl->last_file->next : &aidl->files) = file;
	aidl->last_file = file;
	return file;
}

static char *with_slashes(char *name)
{
	for (char *dot = name; (dot = strchr(dot, '.'));)
		*dot = '/';
	return name;
}

static void add_root_of(struct aidl *aidl, const struct aidl_file *file)
{
	const char *slash = strrchr(file->path, '/');
	const char *folders = with_slashes(
		aidl_format(&aidl->run, "%s%s", file->package, *file->package ? "." : ""));
	size_t length = slash ? slash + 1 - file->path : 0, root = length - strlen(folders);

	if (root <= length && !strncmp(file->path + root, folders, length - root) &&
	    (!root || file->path[root - 1] == '/'))
		aidl_add_root(aidl, aidl_copy(&aidl->run, file->path, root));
}

struct aidl_file *aidl_add_text(struct aidl *aidl, const char *path, const char *text, size_t size)
{
	struct aidl_file *file = load(aidl, path, text, size);

	file->is_input = true;
	return file;
}

struct aidl_file *aidl_add_file(struct aidl *aidl, const char *path)
{
	const struct aidl_text text = read_file(&aidl->run, path);
	struct aidl_file *file = aidl_add_text(aidl, path, text.data, text.size);

	add_root_of(aidl, file);
	return file;
}

static void search_roots(struct aidl *aidl, const char *name)
{
	const char *relative = with_slashes(aidl_format(&aidl->run, "%s", name));

	aidl_for_each(root, aidl->roots) {
		const char *path = aidl_format(&aidl->run, "%s%s.aidl", root->path, relative);
		const struct aidl_decl *decl;
		struct aidl_text text;

		if (access(path, F_OK))
			continue;
		text = read_file(&aidl->run, path);
		decl = load(aidl, path, text.data, text.size)->decls;
		if (!aidl_find(&aidl->decls, name))
			aidl_fail(&aidl->run, decl->place, "the file should declare '%s', not '%s'",
				  name, decl->full_name);
		return;
	}
}

/* A nested type is in the file of the outermost one, so each shorter name is tried in turn. */
struct aidl_decl *aidl_find_decl(struct aidl *aidl, const char *full_name)
{
	const char *name = full_name;

	while (!aidl_find(&aidl->decls, name)) {
		const char *dot = strrchr(name, '.');

		if (!aidl_add(&aidl->run, &aidl->searched, name, aidl))
			search_roots(aidl, name);
		if (!dot || aidl_find(&aidl->decls, name))
			break;
		name = aidl_copy(&aidl->run, name, dot - name);
	}
	return aidl_find(&aidl->decls, full_name);
}
