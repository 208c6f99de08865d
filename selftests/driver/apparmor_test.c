// SPDX-License-Identifier: GPL-2.0
/* Which label a call carries when its sender has changed labels. */
#include <sys/mount.h>
#include <sys/stat.h>

#include "selftests/support/raw/binderfs.h"
#include "selftests/support/test.h"

#define SECURITYFS "/sys/kernel/security"
/* A new namespace has a profile of its own, so no policy needs to be loaded. */
#define NAMESPACE "apparmor_test"
#define NAMESPACE_DIRECTORY SECURITYFS "/apparmor/policy/namespaces/" NAMESPACE

static const char *label_of_call(struct endpoint *client, struct endpoint *manager)
{
	binder_uintptr_t label;

	send_call(client, 0, NULL);
	label = expect_return(manager, BR_TRANSACTION_SEC_CTX).labelled.secctx;
	post_reply(manager, NULL);
	finish_call(client);
	return pointer_at(label);
}

TEST(it_is_the_one_at_the_open)
{
	struct flat_binder_object object = { .flags = FLAT_BINDER_FLAG_TXN_SECURITY_CTX };
	struct endpoint *manager = open_manager_with(DEFAULT_DEVICE, &object);
	struct endpoint *before = endpoint_open();

	enter_private_mounts();
	ASSERT_EQ(0, mount("securityfs", SECURITYFS, "securityfs", 0, NULL));
	if (access(SECURITYFS "/apparmor", F_OK) != 0)
		SKIP(return, "the kernel is not running AppArmor");
	CHECK(mkdir(NAMESPACE_DIRECTORY, 0700) == 0 || errno == EEXIST);
	write_file("/proc/self/attr/apparmor/current", "changeprofile :" NAMESPACE ":unconfined");

	ASSERT_STREQ("unconfined", label_of_call(before, manager));
	ASSERT_NE(NULL, strstr(label_of_call(endpoint_open(), manager), ":" NAMESPACE ":"));
}

TEST_HARNESS_MAIN
