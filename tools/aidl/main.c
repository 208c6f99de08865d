// SPDX-License-Identifier: MIT
#include <err.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <tools/common/text.h>

#include "output.h"

#define EXIT_USAGE 2

static const char help[] =
	"usage: bindery-aidl [OPTION]... -o DIR FILE...\n"
	"\n"
	"Writes DIR/a/b/C.h and DIR/a/b/C.c, for libbindery, from the AIDL file of each type a.b.C.\n"
	"\n"
	"  -o, --out DIR              where to write\n"
	"  -I, --include DIR          find the import a.b.C as DIR/a/b/C.aidl\n"
	"  -d, --dep FILE             also write what the output depends on, for make\n"
	"      --interface-version N  what interfaces answer to getInterfaceVersion\n"
	"      --interface-hash HASH  and to getInterfaceHash\n"
	"  -h, --help\n"
	"  -V, --version\n"
	"\n"
	"Exit status: 0 done, 1 failed, 2 bad usage.\n";

struct options {
	const char *folder;
	const char *dependencies;
	struct c_options c;
};

static void on_error(const char *message)
{
	put_escaped(stderr, message, strlen(message), ESCAPE_BLOCK);
	fputc('\n', stderr);
	exit(EXIT_FAILURE);
}

static _Noreturn void print_and_exit(const char *text)
{
	if (fputs(text, stdout) == EOF || fflush(stdout))
		err(EXIT_FAILURE, "cannot write the output");
	exit(EXIT_SUCCESS);
}

static bool is_hash(const char *text)
{
	size_t length = strlen(text);

	return length && length <= AIDL_MAX_NAME &&
	       strspn(text, "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_-") ==
		       length;
}

static void parse_options(int argc, char **argv, struct aidl *aidl, struct options *options)
{
	enum { VERSION = 256, HASH };
	static const struct option known[] = {
		{ "out", required_argument, NULL, 'o' },
		{ "include", required_argument, NULL, 'I' },
		{ "dep", required_argument, NULL, 'd' },
		{ "interface-version", required_argument, NULL, VERSION },
		{ "interface-hash", required_argument, NULL, HASH },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 },
	};
	int64_t version;

	for (int option; (option = getopt_long(argc, argv, "o:I:d:hV", known, NULL)) != -1;) {
		switch (option) {
		case 'o':
			options->folder = optarg;
			break;
		case 'I':
			aidl_add_root(aidl, optarg);
			break;
		case 'd':
			options->dependencies = optarg;
			break;
		case VERSION:
			if (!parse_integer(optarg, 1, INT32_MAX, &version))
				errx(EXIT_USAGE, "a version is a number above zero, not '%s'",
				     escaped(optarg));
			options->c.version = (int32_t)version;
			break;
		case HASH:
			if (!is_hash(optarg))
				errx(EXIT_USAGE, "a hash is letters and digits, not '%s'",
				     escaped(optarg));
			options->c.hash = optarg;
			break;
		case 'h':
			print_and_exit(help);
		case 'V':
			/* That is how Android's compiler is told the version of an interface. */
			if (argc > 2)
				errx(EXIT_USAGE, "--version stands alone; see --interface-version");
			print_and_exit("bindery-aidl " BINDERY_VERSION "\n");
		default:
			errx(EXIT_USAGE, "try --help");
		}
	}
	if (!options->folder || !*options->folder)
		errx(EXIT_USAGE, "-o DIR is needed; try --help");
	if (optind == argc)
		errx(EXIT_USAGE, "an AIDL file is needed; try --help");
}

int main(int argc, char **argv)
{
	static struct aidl aidl = { .run.on_error = on_error };
	struct options options = { 0 };
	struct c_output *outputs, rule;
	int length;

	parse_options(argc, argv, &aidl, &options);
	while (optind < argc)
		aidl_add_file(&aidl, argv[optind++]);
	aidl_analyse(&aidl);
	outputs = c_generate(&aidl, &options.c);

	for (length = (int)strlen(options.folder); length && options.folder[length - 1] == '/';)
		length--;
	aidl_for_each(output, outputs)
		output->path =
			aidl_format(&aidl.run, "%.*s/%s", length, options.folder, output->path);
	if (options.dependencies) {
		rule = (struct c_output){ outputs, options.dependencies,
					  make_rule(&aidl, outputs) };
		outputs = &rule;
	}
	write_outputs(&aidl.run, outputs);
	aidl_run_end(&aidl.run);
	return EXIT_SUCCESS;
}
