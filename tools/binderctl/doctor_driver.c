// SPDX-License-Identifier: MIT
/* Which binder driver is loaded, and what would load Bindery's. */

#include <string.h>
#include <sys/klog.h>
#include <sys/utsname.h>
#include <tools/common/module.h>

#include "binderctl.h"
#include "doctor.h"
#include "system.h"

#define SYSLOG_ACTION_READ_ALL 3
#define SYSLOG_ACTION_SIZE_BUFFER 10

#define INSTALL_DROP_IN                                                  \
	"install the package bindery-binder-linux-dkms, or from source " \
	"'dkms install bindery-binder-linux/" BINDERY_VERSION "', and reboot"

const char *driver_parameter(const char *name)
{
	FILE *file = fopen(
		formatted("/sys/module/%s/parameters/%s", bindery_module() ?: DROP_IN_NAME, name),
		"re");
	char value[4096] = "";

	if (!file)
		return NULL;
	if (fgets(value, sizeof(value), file))
		value[strcspn(value, "\n")] = '\0';
	fclose(file);
	return formatted("%s", value);
}

bool driver_has_device(const char *name)
{
	static const char *list;

	list = list ?: formatted(",%s,", driver_parameter("devices") ?: "");
	return strstr(list, formatted(",%s,", name));
}

static const char *kernel_release(void)
{
	static struct utsname kernel;

	uname(&kernel);
	return kernel.release;
}

/* The alias is there only if depmod preferred Bindery's to any other module of that name. */
static bool is_drop_in_installed(void)
{
	return file_has("alias bindery " DROP_IN_NAME "\n", "/lib/modules/%s/modules.alias",
			kernel_release());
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
	const char *name = is_drop_in_installed() ? DROP_IN_NAME : "bindery";
	const char *saved = waydroid_devices();
	const char *load =
		formatted("modprobe %s%s%s", name, saved ? " devices=" : "", saved ?: "");
	const char *sign = formatted("enrol the key that signed it ('mokutil --import "
				     "/var/lib/dkms/mok.pub' for DKMS's), reboot, and '%s'",
				     load);

	if (log_shows_refused_signature()) {
		report("driver", PROBLEM, sign,
		       "bindery is not loaded, and the kernel has refused a module as unsigned");
		return;
	}
	if (is_drop_in_installed() && saved && !strcmp(saved, WAYDROID_DEVICES))
		report("driver", NOTE, NULL,
		       "bindery is not loaded; Waydroid loads it, as " DROP_IN_NAME
		       ", when it starts");
	else if (is_drop_in_installed() ||
		 file_has("/bindery.ko", "/lib/modules/%s/modules.dep", kernel_release()))
		report("driver", PROBLEM, formatted("as root, run '%s'", load),
		       "bindery is installed, but not loaded");
	else
		report("driver", PROBLEM,
		       formatted("install this kernel's headers, run 'dkms autoinstall', and '%s'",
				 load),
		       "bindery is not loaded, and not installed for Linux %s", kernel_release());
	if (needs_signatures())
		report("signature", NOTE, sign, "this kernel loads only signed modules");
}

static bool is_permanent(const char *module)
{
	FILE *file = fopen("/proc/modules", "re");
	const char *start = formatted("%s ", module);
	bool is_found = false;
	char line[512];

	if (!file)
		return false;
	while (!is_found && fgets(line, sizeof(line), file))
		is_found = !strncmp(line, start, strlen(start)) && strstr(line, "[permanent]");
	fclose(file);
	return is_found;
}

static const char *way_to_replace_module(bool is_container_host)
{
	const char *devices = driver_parameter("devices") ?: "";

	if (!is_drop_in_installed())
		return is_container_host ? INSTALL_DROP_IN :
					   INSTALL_DROP_IN
			       "; or add 'blacklist binder_linux' to /etc/modprobe.d/ "
			       "and reboot; or, to have both, run 'modprobe bindery "
			       "devices=bindery' and set BINDERY_DEVICE=/dev/bindery";
	if (!is_module_loaded(DROP_IN_NAME) || is_permanent(DROP_IN_NAME) ||
	    !is_plain_word(devices))
		return "as root, run 'reboot': that module stays until then, and Bindery's is "
		       "installed to take its place";
	return formatted("stop whatever uses it, and as root run 'modprobe -r " DROP_IN_NAME
			 " && modprobe " DROP_IN_NAME "%s%s'",
			 *devices ? " devices=" : "", devices);
}

bool check_driver(bool is_container_host)
{
	static const char in_our_place[] =
		"the kernel's in-tree binder driver is loaded instead of bindery";
	const char *ours = bindery_module();
	bool is_drop_in = ours && !strcmp(ours, DROP_IN_NAME);
	bool is_built_in = is_module_loaded("binder");
	bool has_other = is_built_in || is_module_loaded("rust_binder") ||
			 (!is_drop_in && is_module_loaded(DROP_IN_NAME));

	if (ours && has_other)
		report("driver", NOTE, NULL,
		       "bindery is loaded beside the in-tree driver; a device belongs to whichever made it");
	else if (ours)
		report("driver", FINE, NULL, "bindery is loaded%s",
		       is_drop_in ? ", as " DROP_IN_NAME : "");
	else if (!has_other)
		explain_missing_module();
	else if (!is_built_in)
		report("driver", PROBLEM, way_to_replace_module(is_container_host), in_our_place);
	else if (!is_container_host)
		report("driver", PROBLEM,
		       "run 'modprobe bindery devices=bindery', and set BINDERY_DEVICE=/dev/bindery",
		       in_our_place);
	else
		report("driver", NOTE, NULL,
		       "containers use the binder driver that is built into this kernel, which no module can replace");
	return ours || has_other;
}
