// SPDX-License-Identifier: MIT
/* Checks what a first call needs, from the module up, and says how to mend what is missing. */

#include <ctype.h>
#include <stdarg.h>
#include <string.h>
#include <tools/common/module.h>
#include <unistd.h>

#include "binderctl.h"
#include "doctor.h"
#include "lib/src/base/dialect.h"
#include "system.h"

static bool has_problem;

bool report(const char *check, enum verdict verdict, const char *remedy, const char *format, ...)
{
	static const char *const words[] = { "ok", "note", "problem" };
	va_list arguments;
	char text[1024];

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);

	if (options.json) {
		json_open(options.json, NULL, '{');
		json_string(options.json, "check", check);
		json_string(options.json, "result", words[verdict]);
		json_string(options.json, "text", text);
		json_string(options.json, "remedy", remedy);
		json_close(options.json, '}');
	} else {
		printf("%-8s %s: %s\n", words[verdict], check, text);
		if (remedy)
			printf("%-8s -> %s\n", "", remedy);
	}
	has_problem |= verdict == PROBLEM;
	return verdict != PROBLEM;
}

const char *formatted(const char *format, ...)
{
	va_list arguments;
	char *text;

	va_start(arguments, format);
	if (vasprintf(&text, format, arguments) < 0)
		require_memory(NULL);
	va_end(arguments);
	return text;
}

bool is_plain_word(const char *text)
{
	while (isalnum((unsigned char)*text) || (*text && strchr("-_.,/", *text)))
		text++;
	return !*text;
}

static void check_binderfs(bool is_needed)
{
	const char *mount = find_binderfs(NULL);

	if (mount)
		report("binderfs", FINE, NULL, "mounted on %s", escaped(mount));
	else if (is_needed)
		report("binderfs", PROBLEM,
		       "as root, run 'mkdir -p /dev/binderfs; mount -t binder binder /dev/binderfs'",
		       "not mounted");
	else
		report("binderfs", NOTE, NULL,
		       "not mounted; add-device needs it, and containers mount their own");
}

static const char *way_to_get_device(const char *path)
{
	const char *name = strncmp(path, "/dev/", strlen("/dev/")) ? NULL : path + strlen("/dev/");
	const char *mount = find_binderfs(NULL) ?: "/dev/binderfs";

	/* The drop-in has Android's names only in binderfs. */
	if (name && is_plain_word(name) && is_plain_word(mount) && driver_has_device(name) &&
	    access(formatted("/sys/class/misc/%s", name), F_OK))
		return formatted("as root, run 'ln -sfn %s/%s %s'", mount, name, path);
	return "name another with --device or BINDERY_DEVICE, add it to the module's devices=, "
	       "or make it with 'binderctl add-device'";
}

static bool check_device(const struct bnd_options *wanted, bnd_context **context)
{
	bnd_status status = bnd_context_open(wanted, context);
	const char *device = escaped(wanted->device);

	if (!status)
		return report("device", FINE, NULL, "%s opens", device);
	if (bnd_error_cause(status) == BND_CAUSE_DEVICE_FORBIDDEN)
		return report("device", PROBLEM,
			      "install Bindery's udev rule, or as root 'chmod 666' it",
			      "user %u has no permission to open %s", geteuid(), device);
	if (access(wanted->device, F_OK))
		return report("device", PROBLEM, way_to_get_device(wanted->device),
			      "there is no %s", device);
	return report("device", PROBLEM, "name another with --device or BINDERY_DEVICE", "%s",
		      bnd_error_message(status));
}

static void check_release(bnd_context *context, bnd_binder *manager)
{
	BND_DEADLINE(answer_limit_ms());
	BND_AUTO_BINDER *service = NULL;
	enum bnd_dialect release;
	const char *descriptor;
	bnd_status status;

	/* A program's own object at handle 0 has no release, and would misread the request. */
	if (bnd_get_descriptor(manager, &descriptor) ||
	    strcmp(descriptor, "android.os.IServiceManager") != 0)
		return;
	status = bnd_check_service(context, "manager", &service);
	if (bnd_error_cause(status) == BND_CAUSE_WRONG_RELEASE) {
		report("release", PROBLEM, "name none, with --android or BINDERY_ANDROID", "%s",
		       bnd_error_message(status));
	} else if (status && status != BND_NAME_NOT_FOUND) {
		report("release", NOTE, NULL, "not known: %s", bnd_error_message(status));
	} else {
		release = bnd_context_dialect(context);
		report("release", FINE, NULL, "Android %s",
		       release == BND_ANDROID_14 ? "14 or 15" : bnd_dialect_name(release));
	}
}

static void check_manager(bnd_context *context, bool is_for_containers)
{
	BND_AUTO_BINDER *manager = NULL;
	uint64_t outer = bnd_deadline_push(answer_limit_ms());
	bnd_status status = bnd_context_object(context, &manager) ?: bnd_ping(manager);

	bnd_deadline_pop(outer);
	if (status == BND_TIMED_OUT)
		report("service manager", PROBLEM, "ask 'binderctl why' about its pid",
		       "it does not answer");
	else if (status && is_for_containers)
		report("service manager", NOTE, NULL,
		       "none is running on this device; an Android container brings its own");
	else if (status)
		report("service manager", PROBLEM,
		       "run 'systemctl start bindery-servicemanager', or start that program yourself",
		       "none is running on this device");
	else if (report("service manager", FINE, NULL, "it answers"))
		check_release(context, manager);
}

int doctor_command(char **operands)
{
	const char *chosen = chosen_device();
	const struct bnd_options wanted = { .size = sizeof(wanted),
					    .device = chosen ?: DEFAULT_DEVICE,
					    .dialect = options.dialect };
	bool is_for_containers, has_driver, is_clear, needs_device;
	bnd_context *context;

	cancel_deadline();
	is_for_containers = is_container_host();
	/* Remedies are followed from the top, and a stale node can fail a load. */
	is_clear = check_stale_paths();
	has_driver = check_driver(is_for_containers);
	check_waydroid();
	if (!has_driver)
		return has_problem ? EXIT_PROBLEM : EXIT_SUCCESS;

	/* Hardly anyone loads the distribution's module for anything else. */
	is_for_containers |= !bindery_module() && is_module_loaded(DROP_IN_NAME);
	/* Containers need no device on the host, nor one that this user may open. */
	needs_device =
		chosen || (is_clear && (!is_for_containers || !access(wanted.device, R_OK | W_OK)));
	check_binderfs(needs_device && access(wanted.device, F_OK));
	check_manager_uids(wanted.device);
	if (needs_device && check_device(&wanted, &context))
		check_manager(context, is_for_containers);
	check_copied_nodes();
	check_redroids_names();
	check_ashmem();
	return has_problem ? EXIT_PROBLEM : EXIT_SUCCESS;
}
