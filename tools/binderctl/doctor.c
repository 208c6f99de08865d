// SPDX-License-Identifier: MIT
/* Checks what a first call needs, from the module up, and says how to mend what is missing. */

#include <stdarg.h>
#include <string.h>
#include <sys/klog.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "binderctl.h"
#include "system.h"

#define SYSLOG_ACTION_READ_ALL 3
#define SYSLOG_ACTION_SIZE_BUFFER 10

enum verdict { FINE, NOTE, PROBLEM };

static bool has_problem;

/* Return: whether later checks can build on this one. */
__attribute__((format(printf, 4, 5))) static bool
report(const char *check, enum verdict verdict, const char *remedy, const char *format, ...)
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

/* The kernel does not say which module it was. */
static bool log_shows_refused_signature(void)
{
	int size = klogctl(SYSLOG_ACTION_SIZE_BUFFER, NULL, 0);
	char *log = require_memory(calloc(size > 0 ? size + 1 : 1, 1));
	bool is_found = size > 0 && klogctl(SYSLOG_ACTION_READ_ALL, log, size) > 0 &&
			(strstr(log, "unsigned module is rejected") ||
			 strstr(log, "unavailable key is rejected") ||
			 strstr(log, "unsigned module loading is restricted"));

	free(log);
	return is_found;
}

static bool needs_signatures(void)
{
	return file_has("Y", "/sys/module/module/parameters/sig_enforce") ||
	       file_has("[integrity]", "/sys/kernel/security/lockdown") ||
	       file_has("[confidentiality]", "/sys/kernel/security/lockdown");
}

static void explain_missing_module(void)
{
	static const char sign[] =
		"enrol the key that signed it ('mokutil --import "
		"/var/lib/dkms/mok.pub' for DKMS's), reboot, and 'modprobe bindery'";
	struct utsname kernel;

	uname(&kernel);
	if (log_shows_refused_signature()) {
		report("driver", PROBLEM, sign,
		       "bindery is not loaded, and the kernel has refused a module as unsigned");
		return;
	}
	if (file_has("/bindery.ko", "/lib/modules/%s/modules.dep", kernel.release))
		report("driver", PROBLEM, "as root, run 'modprobe bindery'",
		       "bindery is installed, but not loaded");
	else
		report("driver", PROBLEM,
		       "install this kernel's headers, run 'dkms autoinstall', and 'modprobe bindery'",
		       "bindery is not loaded, and not installed for Linux %s", kernel.release);
	if (needs_signatures())
		report("signature", NOTE, sign, "this kernel loads only signed modules");
}

static bool check_driver(void)
{
	bool is_built_in = is_module_loaded("binder");
	bool has_other =
		is_built_in || is_module_loaded("binder_linux") || is_module_loaded("rust_binder");

	if (is_module_loaded("bindery") && has_other)
		return report(
			"driver", NOTE, NULL,
			"bindery is loaded beside the in-tree driver; a device belongs to whichever made it");
	if (is_module_loaded("bindery"))
		return report("driver", FINE, NULL, "bindery is loaded");
	if (!has_other) {
		explain_missing_module();
		return false;
	}
	report("driver", PROBLEM,
	       is_built_in ?
		       "run 'modprobe bindery devices=bindery', and set BINDERY_DEVICE=/dev/bindery" :
		       "add 'blacklist binder_linux' to /etc/modprobe.d/ and reboot; or, to have both, "
		       "run 'modprobe bindery devices=bindery' and set BINDERY_DEVICE=/dev/bindery",
	       "the kernel's in-tree binder driver is loaded instead of bindery");
	return true;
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
		       "not mounted; only containers and add-device need it");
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
		return report(
			"device", PROBLEM,
			"name another with --device or BINDERY_DEVICE, add it to the module's "
			"devices=, or make it with 'binderctl add-device'",
			"there is no %s", device);
	return report("device", PROBLEM, "name another with --device or BINDERY_DEVICE", "%s",
		      bnd_error_message(status));
}

static void *ping_manager(void *context)
{
	BND_AUTO_BINDER *manager = NULL;

	return bnd_context_object(context, &manager) || bnd_ping(manager) ? NULL : context;
}

static void check_manager(bnd_context *context)
{
	void *answer;

	if (!run_patiently(ping_manager, context, &answer))
		report("service manager", PROBLEM, "ask 'binderctl why' about its pid",
		       "it does not answer");
	else if (!answer)
		report("service manager", PROBLEM,
		       "run 'systemctl start bindery-servicemanager', or start that program yourself",
		       "none is running on this device");
	else
		report("service manager", FINE, NULL, "it answers");
}

int doctor_command(char **operands)
{
	const char *chosen = options.device ?: getenv("BINDERY_DEVICE");
	const struct bnd_options wanted = { .size = sizeof(wanted),
					    .device = chosen && *chosen ? chosen : "/dev/binder",
					    .dialect = options.dialect };
	bnd_context *context;

	cancel_deadline();
	if (check_driver()) {
		check_binderfs(access(wanted.device, F_OK));
		if (check_device(&wanted, &context))
			check_manager(context);
	}
	return has_problem ? EXIT_PROBLEM : EXIT_SUCCESS;
}
