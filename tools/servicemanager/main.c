// SPDX-License-Identifier: MIT
#include <err.h>
#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "manager.h"
#include "table.h"

#define EXIT_USAGE 2
#define DEFAULT_LIMIT 1024

static const char help[] =
	"usage: bindery-servicemanager [OPTION]...\n"
	"Keeps the names of a binder device's services, as android.os.IServiceManager.\n"
	"\n"
	"  -d, --device PATH      default: $BINDERY_DEVICE, else /dev/binder\n"
	"  -a, --android RELEASE  11 to 16, 15r6 or 15r20; default: $BINDERY_ANDROID, else 16\n"
	"      --declare NAME     have isDeclared say yes to NAME; may be repeated\n"
	"      --limit COUNT      names, and callbacks, that one user may register; default: 1024\n"
	"  -h, --help\n"
	"  -V, --version\n"
	"\n"
	"Runs until it is killed. Exits with 1 if it cannot serve, and 2 for a bad argument.\n";

static size_t parse_limit(const char *text)
{
	char *end;
	long limit = strtol(text, &end, 10);

	if (*end || limit < 1 || limit > INT_MAX)
		errx(EXIT_USAGE, "--limit takes a number from 1 to %d", INT_MAX);
	return (size_t)limit;
}

static void parse_arguments(int argc, char **argv, struct bnd_options *options,
			    struct manager_config *config, const char **declared)
{
	static const struct option known[] = {
		{ "device", required_argument, NULL, 'd' },
		{ "android", required_argument, NULL, 'a' },
		{ "declare", required_argument, NULL, 'D' },
		{ "limit", required_argument, NULL, 'L' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 },
	};
	int option;

	while ((option = getopt_long(argc, argv, "d:a:hV", known, NULL)) != -1) {
		switch (option) {
		case 'd':
			options->device = optarg;
			break;
		case 'a':
			if (bnd_dialect_parse(optarg, &options->dialect))
				errx(EXIT_USAGE, "--android: %s", bnd_error_message(BND_BAD_VALUE));
			break;
		case 'D':
			if (!is_valid_name(optarg))
				errx(EXIT_USAGE, "--declare: " NAME_RULE);
			declared[config->declared_count++] = optarg;
			break;
		case 'L':
			config->limit = parse_limit(optarg);
			break;
		case 'h':
			fputs(help, stdout);
			exit(EXIT_SUCCESS);
		case 'V':
			puts("bindery-servicemanager " BINDERY_VERSION);
			exit(EXIT_SUCCESS);
		default:
			errx(EXIT_USAGE, "try --help");
		}
	}
	if (optind < argc)
		errx(EXIT_USAGE, "only options are taken; try --help");
}

static void require(bnd_status status)
{
	if (status)
		errx(EXIT_FAILURE, "%s", bnd_error_message(status));
}

int main(int argc, char **argv)
{
	const char *declared[argc];
	struct bnd_options options = { .size = sizeof(options) };
	struct manager_config config = { .limit = DEFAULT_LIMIT, .declared = declared };
	BND_AUTO_BINDER *manager = NULL;
	bnd_context *context;

	parse_arguments(argc, argv, &options, &config, declared);
	require(bnd_context_open(&options, &context));
	config.dialect = bnd_context_dialect(context);
	manager = manager_new(&config);
	require(manager ? BND_OK : BND_NO_MEMORY);
	require(bnd_context_become_manager(context, manager));
	/* Android's manager lists itself, and its tools expect that. */
	require(bnd_add_service(context, "manager", manager, false));
	require(bnd_pool_join(context));
	bnd_context_close(context);
	return EXIT_SUCCESS;
}
