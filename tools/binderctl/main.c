// SPDX-License-Identifier: MIT
#include <getopt.h>
#include <limits.h>
#include <string.h>

#include "binderctl.h"
#include "typed/definitions.h"
#include "values.h"

struct options options;

static const char help[] =
	"usage: binderctl [OPTION]... COMMAND [OPERAND]...\n"
	"\n"
	"  list                       the services, with their interfaces\n"
	"  ping NAME                  check that a service answers\n"
	"  wait NAME                  wait until a service is there\n"
	"  watch NAME                 wait until it dies, and tell of freezing meanwhile\n"
	"  call NAME CODE [TYPE VALUE]...\n"
	"                             call a method, and print the reply\n"
	"  call NAME METHOD [VALUE]...\n"
	"                             the same with --aidl, which prints the reply by field\n"
	"  describe NAME              with --aidl, a service's methods and their types\n"
	"  dump NAME [ARGUMENT]...    have a service describe itself\n"
	"  add-device NAME [MOUNT]    add a device to a binderfs mount; default: /dev/binderfs\n"
	"  status                     each process's threads, buffer, nodes and handles\n"
	"  why PID                    what a process is waiting for, and what holds that up\n"
	"  doctor                     what is wrong with the installation, and what to do\n"
	"  forget-manager             let the device's next service manager have any uid\n"
	"\n"
	"  -d, --device DEVICE        a name, a path, unix:PATH, tcp:HOST:PORT or vsock:CID:PORT;\n"
	"                             default: $BINDERY_DEVICE, else /dev/binder\n"
	"  -a, --android RELEASE      such as 13, 15r20 or an API level;\n"
	"                             default: $BINDERY_ANDROID, else the service manager's\n"
	"  -j, --json                 print JSON, one object a line\n"
	"  -t, --timeout TIME         give up after so many seconds, or 500ms, say\n"
	"  -o, --oneway               call: do not wait for a reply\n"
	"  -r, --reply TYPE,...       call: read the reply as these types, and not by guessing\n"
	"  -I, --aidl PATH            an AIDL file, or a folder above packages; may be repeated\n"
	"  -h, --help\n"
	"  -V, --version\n"
	"\n"
	"Arguments: i32 N, i64 N, f N, d N, bool true|false, s16 TEXT, s8 TEXT, bytes HEX, null,\n"
	"           binder SERVICE, fd FILE, nfd NUMBER\n"
	"Replies:   status (AIDL's exception), i32, i64, f, d, bool, s16, s8, bytes, binder, fd\n"
	"With AIDL: a word each, such as 5, RED, 'some text', null, [1,2] or '{x: 1, tags: [a, b]}'\n"
	"\n"
	"Exit status: 0 done, 1 failed, 2 bad usage, 3 no such service or process, 4 timed out,\n"
	"5 no device, service manager or driver state, 6 a problem was diagnosed.\n";

static const struct command {
	const char *name;
	int (*run)(char **operands);
	int least, most;
	const char *operands;
} commands[] = {
	{ "list", list_command, 0, 0, "" },
	{ "ping", ping_command, 1, 1, " NAME" },
	{ "wait", wait_command, 1, 1, " NAME" },
	{ "watch", watch_command, 1, 1, " NAME" },
	{ "call", call_command, 2, INT_MAX,
	  " NAME CODE [TYPE VALUE]..., or NAME METHOD [VALUE]..." },
	{ "describe", describe_command, 1, 1, " NAME" },
	{ "dump", dump_command, 1, INT_MAX, " NAME [ARGUMENT]..." },
	{ "add-device", add_device_command, 1, 2, " NAME [MOUNT]" },
	{ "status", status_command, 0, 0, "" },
	{ "why", why_command, 1, 1, " PID" },
	{ "doctor", doctor_command, 0, 0, "" },
	{ "forget-manager", forget_manager_command, 0, 0, "" },
};

static const struct command *find_command(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcasecmp(name, commands[i].name))
			return &commands[i];
	fail(EXIT_USAGE, "there is no command '%s'; try --help", escaped(name));
}

static bool needs_driver(const struct command *command)
{
	return command->run == status_command || command->run == why_command ||
	       command->run == doctor_command || command->run == forget_manager_command;
}

static int finish(int exit_status)
{
	if (fflush(stdout) || ferror(stdout))
		fail(EXIT_FAILURE, "cannot write the output: %m");
	return exit_status;
}

static void take_option(int option, const char *word)
{
	static struct json json;

	switch (option) {
	case 'd':
		options.device = device_path(optarg);
		break;
	case 'a':
		if (bnd_dialect_parse(optarg, &options.dialect))
			fail(EXIT_USAGE, "--android: %s", bnd_error_message(BND_BAD_VALUE));
		break;
	case 'j':
		json.out = stdout;
		options.json = &json;
		break;
	case 't':
		if (!parse_duration(optarg, &options.timeout_ns) || !options.timeout_ns)
			fail(EXIT_USAGE,
			     "--timeout takes a time above zero, such as 5 or 500ms, not '%s'",
			     escaped(optarg));
		break;
	case 'o':
		options.is_oneway = true;
		break;
	case 'r':
		options.reply_types = optarg;
		break;
	case 'I':
		add_definitions(optarg);
		break;
	case 'h':
		fputs(help, stdout);
		exit(finish(EXIT_SUCCESS));
	case 'V':
		puts("binderctl " BINDERY_VERSION);
		exit(finish(EXIT_SUCCESS));
	case ':':
		fail(EXIT_USAGE, "%s needs a value; try --help", escaped(word));
	default:
		fail(EXIT_USAGE, "there is no option %s; try --help", escaped(word));
	}
}

static bool is_negative_number(const char *word)
{
	char *end;

	strtod(word, &end);
	return *word == '-' && !*end;
}

/*
 * Options may stand anywhere, except that what is meant for the service is taken as it is: the
 * value after a type, a negative number after a method's name, and all that follows the name in a
 * dump.
 */
static int parse_arguments(int argc, char **argv, char **words)
{
	static const struct option known[] = {
		{ "device", required_argument, NULL, 'd' },
		{ "android", required_argument, NULL, 'a' },
		{ "json", no_argument, NULL, 'j' },
		{ "timeout", required_argument, NULL, 't' },
		{ "oneway", no_argument, NULL, 'o' },
		{ "reply", required_argument, NULL, 'r' },
		{ "aidl", required_argument, NULL, 'I' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 },
	};
	int count = 0;

	while (optind < argc) {
		const char *word = argv[optind];
		bool is_call = count >= 3 && !strcasecmp(words[0], "call");
		bool is_by_name = is_call && is_method_name(words[2]);
		int option;

		if (is_by_name && is_negative_number(word)) {
			words[count++] = argv[optind++];
			continue;
		}
		option = getopt_long(argc, argv, "-:d:a:jt:or:I:hV", known, NULL);
		if (option == -1)
			break;
		if (option != 1) {
			take_option(option, word);
			continue;
		}
		words[count++] = optarg;
		if (count == 2 && !strcasecmp(words[0], "dump"))
			break;
		if (is_call && !is_by_name && takes_value(optarg) && optind < argc)
			words[count++] = argv[optind++];
	}
	while (optind < argc)
		words[count++] = argv[optind++];
	words[count] = NULL;
	return count;
}

int main(int argc, char **argv)
{
	char *words[argc + 1];
	int count = parse_arguments(argc, argv, words);
	const struct command *command;
	bool opens_device;

	if (!count)
		fail(EXIT_USAGE, "a command is needed; try --help");
	command = find_command(words[0]);
	if (count - 1 < command->least || count - 1 > command->most)
		fail(EXIT_USAGE, "usage: binderctl %s%s", command->name, command->operands);
	if ((options.is_oneway || options.reply_types) && command->run != call_command)
		fail(EXIT_USAGE, "--oneway and --reply are only for call");
	/* The others are about the whole driver, and do not look at BINDERY_DEVICE. */
	opens_device = command->run == doctor_command || command->run == forget_manager_command;
	if (needs_driver(command) &&
	    is_socket_address(opens_device ? chosen_device() : options.device))
		fail(EXIT_USAGE, "%s is for a binder device, not a socket; try list or ping",
		     command->name);
	start_deadline();
	return finish(command->run(words + 1));
}
