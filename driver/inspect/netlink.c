// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <net/genetlink.h>
#include <uapi/binder_netlink.h>

#include "core/context.h"
#include "core/envelope.h"
#include "inspect/netlink.h"

static const struct genl_multicast_group groups[] = {
	{ .name = BINDER_MCGRP_REPORT },
};

static struct genl_family family = {
	.name = BINDER_FAMILY_NAME,
	.version = BINDER_FAMILY_VERSION,
	.module = THIS_MODULE,
	.mcgrps = groups,
	.n_mcgrps = ARRAY_SIZE(groups),
};

static bool is_registered;

bool bindery_netlink_is_available(void)
{
	return IS_ENABLED(CONFIG_NET) && is_registered;
}

static bool put_attributes(struct sk_buff *skb, const struct bindery_context *context,
			   const struct bindery_envelope *envelope, u32 code)
{
	return !(nla_put_u32(skb, BINDER_A_REPORT_ERROR, code) ||
		 nla_put_string(skb, BINDER_A_REPORT_CONTEXT, context->name) ||
		 nla_put_u32(skb, BINDER_A_REPORT_FROM_PID, envelope->from_pid) ||
		 nla_put_u32(skb, BINDER_A_REPORT_FROM_TID, envelope->from_tid) ||
		 (envelope->to_pid && nla_put_u32(skb, BINDER_A_REPORT_TO_PID, envelope->to_pid)) ||
		 (envelope->to_tid && nla_put_u32(skb, BINDER_A_REPORT_TO_TID, envelope->to_tid)) ||
		 (envelope->kind == BINDERY_REPLY && nla_put_flag(skb, BINDER_A_REPORT_IS_REPLY)) ||
		 nla_put_u32(skb, BINDER_A_REPORT_FLAGS, envelope->flags) ||
		 nla_put_u32(skb, BINDER_A_REPORT_CODE, envelope->code) ||
		 nla_put_u32(skb, BINDER_A_REPORT_DATA_SIZE, envelope->data_size));
}

void bindery_netlink_report(const struct bindery_context *context,
			    const struct bindery_envelope *envelope, u32 code)
{
	struct sk_buff *skb;
	void *header;

	if (!bindery_netlink_is_available() || !genl_has_listeners(&family, &init_net, 0))
		return;
	skb = genlmsg_new(GENLMSG_DEFAULT_SIZE, GFP_KERNEL);
	if (!skb)
		return;
	header = genlmsg_put(skb, 0, 0, &family, 0, BINDER_CMD_REPORT);
	if (!header || !put_attributes(skb, context, envelope, code)) {
		nlmsg_free(skb);
		return;
	}
	genlmsg_end(skb, header);
	genlmsg_multicast(&family, skb, 0, 0, GFP_KERNEL);
}

/* From 6.18 the in-tree driver may have the name. Everything else works without it. */
void __init bindery_netlink_init(void)
{
	int err = IS_ENABLED(CONFIG_NET) ? genl_register_family(&family) : -EOPNOTSUPP;

	is_registered = !err;
	if (err)
		pr_notice("no transaction reports over netlink: %pe\n", ERR_PTR(err));
}

void bindery_netlink_exit(void)
{
	if (bindery_netlink_is_available())
		genl_unregister_family(&family);
}
