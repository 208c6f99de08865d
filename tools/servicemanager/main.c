// SPDX-License-Identifier: MIT
#include <err.h>
#include <getopt.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "lib/src/base/dialect.h"
#include "manager.h"
#include "table.h"

#define EXIT_USAGE 2
#define DEFAULT_LIMIT 1024
#define DEFAULT_LAZY_INTERVAL_MS 5000
#define STRANGERS_A_MINUTE 10

static const char help[] =
	"usage: bindery-servicemanager [OPTION]...\n"
	"Keeps the names of a binder device's services, as android.os.IServiceManager.\n"
	"\n"
	"  -d, --device PATH      default: $BINDERY_DEVICE, else /dev/binder\n"
	"  -a, --android RELEASE  such as 13, 33 or 15r20; default: $BINDERY_ANDROID, else 16\n"
	"      --declare NAME     have isDeclared say yes to NAME; may be repeated\n"
	"      --limit COUNT      names, and callbacks, that one user may register; default: 1024\n"
	"      --lazy-interval MS how often to count a lazy service's clients; default: 5000\n"
	"  -h, --help\n"
	"  -V, --version\n"
	"\n"
	"Runs until it is killed. Exits with 1 if it cannot serve, and 2 for a bad argument.\n";

static int parse_count(const char *option, const char *text)
{
	char *end;
	long count = strtol(text, &end, 10);

	if (*end || count < 1 || count > INT_MAX)
		errx(EXIT_USAGE, "%s takes a number from 1 to %d", option, INT_MAX);
	return (int)count;
}

static void parse_arguments(int argc, char **argv, struct bnd_options *options,
			    struct manager_config *config, const char **declared)
{
	static const struct option known[] = {
		{ "device", required_argument, NULL, 'd' },
		{ "android", required_argument, NULL, 'a' },
		{ "declare", required_argument, NULL, 'D' },
		{ "limit", required_argument, NULL, 'L' },
		{ "lazy-interval", required_argument, NULL, 'I' },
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
			config->limit = parse_count("--limit", optarg);
			break;
		case 'I':
			config->lazy_interval_ms = parse_count("--lazy-interval", optarg);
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

/* Once for each process, and so few that no client can flood the log. */
static void log_stranger(const char *releases, enum bnd_dialect ours)
{
	static pid_t logged[STRANGERS_A_MINUTE];
	static size_t count;
	static time_t minute_end;
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	if (now.tv_sec >= minute_end) {
		minute_end = now.tv_sec + 60;
		count = 0;
	}
	for (size_t i = 0; i < count; i++)
		if (logged[i] == bnd_calling_pid())
			return;
	if (count == STRANGERS_A_MINUTE)
		return;
	logged[count++] = bnd_calling_pid();
	warnx("pid %d of uid %u seems to speak Android %s, and this manager speaks %s: see --android",
	      bnd_calling_pid(), bnd_calling_uid(), releases, bnd_dialect_name(ours));
}

/* A manager's release is its own, and not that of one that may still be on its way out. */
static enum bnd_dialect default_dialect(void)
{
	const char *name = getenv("BINDERY_ANDROID");
	enum bnd_dialect dialect = BND_FALLBACK_DIALECT;

	if (name && *name)
		require(bnd_dialect_parse(name, &dialect));
	return dialect;
}

int main(int argc, char **argv)
{
	const char *declared[argc];
	struct bnd_options options = { .size = sizeof(options) };
	struct manager_config config = {
		.limit = DEFAULT_LIMIT,
		.declared = declared,
		.lazy_interval_ms = DEFAULT_LAZY_INTERVAL_MS,
		.on_stranger = log_stranger,
	};
	bnd_binder *manager;
	bnd_context *context;

	parse_arguments(argc, argv, &options, &config, declared);
	/* A client can make it log, and whoever read the log may have gone. */
	signal(SIGPIPE, SIG_IGN);
	config.dialect = options.dialect = options.dialect ?: default_dialect();
	require(bnd_context_open(&options, &context));
	require(bnd_context_fd(context, &config.device));
	manager = manager_new(&config);
	require(manager ? BND_OK : BND_NO_MEMORY);
	require(bnd_context_become_manager(context, manager));
	/* Android's manager lists itself, and its tools expect that. */
	require(bnd_add_service(context, "manager", manager, false));
	for (;;) {
		struct pollfd device = { .fd = config.device, .events = POLLIN };

		if (poll(&device, 1, manager_count_clients(manager)) > 0)
			require(bnd_dispatch(context));
	}
}
