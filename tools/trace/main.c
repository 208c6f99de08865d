// SPDX-License-Identifier: MIT
#include <err.h>
#include <errno.h>
#include <fnmatch.h>
#include <getopt.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "output.h"
#include "source.h"

#define EXIT_USAGE 2
#define MAX_BUFFER_KIB (1024 * 1024)

static const char help[] =
	"usage: bindery-trace [OPTION]... [COMMAND [ARGUMENT]...]\n"
	"Prints every binder call as it ends, until it is interrupted or COMMAND exits.\n"
	"\n"
	"  -p, --pid PID            only calls from or to this process\n"
	"  -d, --device NAME        only calls on this device\n"
	"  -i, --interface PATTERN  only these interfaces, such as 'android.os.*'\n"
	"  -f, --failures           only calls that failed\n"
	"  -l, --slower TIME        only calls that took longer, such as 10ms\n"
	"  -s, --summary            in place of lines: counts and latencies for each method\n"
	"  -j, --json               print JSON, one object a line\n"
	"  -c, --chrome FILE        in place of lines: write a trace for Perfetto or Chrome\n"
	"  -t, --duration TIME      stop after so long\n"
	"  -b, --buffer KIB         the size of the kernel's ring buffer; default: 8192\n"
	"  -v, --verbose            show libbpf's messages\n"
	"  -h, --help\n"
	"  -V, --version\n"
	"\n"
	"Exit status: 0 done, 1 it or COMMAND failed, 2 bad usage, 5 no module, BTF or privilege.\n";

static struct {
	int64_t pid, buffer_kib;
	const char *device, *interface, *chrome;
	uint64_t slower_ns, duration_ns;
	bool wants_failures, wants_summary, is_verbose;
	struct json *json;
} options = { .buffer_kib = 8192 };

static volatile sig_atomic_t is_stopping;
static uint64_t origin, shown_count;

static void take_option(int option)
{
	static struct json json;

	switch (option) {
	case 'p':
		if (!parse_integer(optarg, 1, INT_MAX, &options.pid))
			errx(EXIT_USAGE, "--pid takes a process id");
		break;
	case 'd':
		options.device = device_name(optarg);
		break;
	case 'i':
		options.interface = optarg;
		break;
	case 'f':
		options.wants_failures = true;
		break;
	case 'l':
		if (!parse_duration(optarg, &options.slower_ns))
			errx(EXIT_USAGE, "--slower takes a time, such as 250us or 10ms");
		break;
	case 's':
		options.wants_summary = true;
		break;
	case 'j':
		json.out = stdout;
		options.json = &json;
		break;
	case 'c':
		options.chrome = optarg;
		break;
	case 't':
		if (!parse_duration(optarg, &options.duration_ns) || !options.duration_ns)
			errx(EXIT_USAGE, "--duration takes a time above zero, such as 5 or 500ms");
		break;
	case 'b':
		if (!parse_integer(optarg, 1, MAX_BUFFER_KIB, &options.buffer_kib))
			errx(EXIT_USAGE, "--buffer takes a number from 1 to %d", MAX_BUFFER_KIB);
		break;
	case 'v':
		options.is_verbose = true;
		break;
	case 'h':
		fputs(help, stdout);
		exit(EXIT_SUCCESS);
	case 'V':
		puts("bindery-trace " BINDERY_VERSION);
		exit(EXIT_SUCCESS);
	default:
		errx(EXIT_USAGE, "try --help");
	}
}

static void parse_arguments(int argc, char **argv)
{
	static const struct option known[] = {
		{ "pid", required_argument, NULL, 'p' },
		{ "device", required_argument, NULL, 'd' },
		{ "interface", required_argument, NULL, 'i' },
		{ "failures", no_argument, NULL, 'f' },
		{ "slower", required_argument, NULL, 'l' },
		{ "summary", no_argument, NULL, 's' },
		{ "json", no_argument, NULL, 'j' },
		{ "chrome", required_argument, NULL, 'c' },
		{ "duration", required_argument, NULL, 't' },
		{ "buffer", required_argument, NULL, 'b' },
		{ "verbose", no_argument, NULL, 'v' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 },
	};
	int option;

	while ((option = getopt_long(argc, argv, "+p:d:i:fl:sjc:t:b:vhV", known, NULL)) != -1)
		take_option(option);
}

static bool is_wanted(const struct call *call)
{
	return (!options.pid || options.pid == call->caller.pid ||
		options.pid == call->callee.pid) &&
	       (!options.device || !strncmp(options.device, call->device, DEVICE_SIZE - 1)) &&
	       (!options.interface || !fnmatch(options.interface, call->interface, 0)) &&
	       (!options.wants_failures || call->has_failed) &&
	       time_in_all(call) >= options.slower_ns;
}

static void on_call(const struct call *call)
{
	if (!is_wanted(call))
		return;
	shown_count++;
	if (options.wants_summary)
		summary_add(call);
	if (options.chrome)
		chrome_add(call);
	if (!options.wants_summary && !options.chrome)
		print_call(call, origin, options.json);
}

static void on_signal(int signal)
{
	is_stopping = true;
}

/* Return: false if there was a command, and it failed. */
static bool trace(char **command)
{
	pid_t child = 0;
	int status = 0;

	errno = *command ? posix_spawnp(&child, *command, NULL, NULL, command, environ) : 0;
	if (errno)
		err(EXIT_FAILURE, "cannot run %s", *command);
	if (!child)
		warnx("tracing; interrupt to stop");

	while (!is_stopping && !(child && waitpid(child, &status, WNOHANG)) &&
	       !(options.duration_ns && monotonic_now() - origin >= options.duration_ns)) {
		source_poll();
		calls_sweep();
		if (fflush(stdout))
			break;
	}
	return !status;
}

int main(int argc, char **argv)
{
	bool has_succeeded;
	uint64_t dropped;

	parse_arguments(argc, argv);
	signal(SIGINT, on_signal);
	signal(SIGTERM, on_signal);
	calls_start(on_call);
	origin = monotonic_now();
	source_start(calls_take, options.buffer_kib * 1024, options.is_verbose);
	if (options.chrome)
		chrome_open(options.chrome);
	if (options.duration_ns)
		options.duration_ns += monotonic_now() - origin;

	has_succeeded = trace(argv + optind);

	dropped = source_stop();
	calls_stop();
	if (options.wants_summary)
		summary_print(options.json);
	if (options.chrome)
		chrome_close();
	if (fflush(stdout) || ferror(stdout))
		errx(EXIT_FAILURE, "cannot write the output");
	warnx("%" PRIu64 " calls, %" PRIu64 " events dropped%s", shown_count, dropped,
	      dropped ? "; try a larger --buffer" : "");
	return has_succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}
