// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>

#include "agent.h"
#include "net.h"
#include "netlink.h"
#include "reasm.h"
#include "route.h"
#include "timer.h"

static int __init rsvp_init(void)
{
	int err;

	rsvp_route_init();
	err = rsvp_timer_init();
	if (err)
		return err;
	err = rsvp_reasm_init();
	if (err)
		goto err_timer;
	err = rsvp_net_register();
	if (err)
		goto err_reasm;
	err = rsvp_agent_init();
	if (err)
		goto err_net;
	err = rsvp_netlink_register();
	if (err)
		goto err_agent;
	return 0;

err_agent:
	rsvp_agent_exit();
err_net:
	rsvp_net_unregister();
err_reasm:
	rsvp_reasm_exit();
err_timer:
	rsvp_timer_exit();
	return err;
}

static void __exit rsvp_exit(void)
{
	rsvp_netlink_unregister();
	rsvp_agent_exit();
	rsvp_net_unregister();
	rsvp_reasm_exit();
	rsvp_timer_exit();
}

module_init(rsvp_init);
module_exit(rsvp_exit);
MODULE_LICENSE("GPL");
MODULE_DESCRIPTION("RSVP diagnostics and transit relay");
MODULE_VERSION(RSVP_VERSION);
/* No alias for the netlink family: any user could then load a module that answers the network. */
