// SPDX-License-Identifier: GPL-2.0
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>

#include "ifname.h"
#include "text.h"

/* Each look-up takes three system calls. */
static struct {
	unsigned int ifindex;
	char *name;
} cache[1024];

const char *rsvp_ifname(unsigned int ifindex)
{
	size_t slot = ifindex % ARRAY_SIZE(cache);
	char name[IF_NAMESIZE];

	if (cache[slot].name && cache[slot].ifindex == ifindex)
		return cache[slot].name;
	if (!if_indextoname(ifindex, name))
		snprintf(name, sizeof(name), "if%u", ifindex);
	free(cache[slot].name);
	cache[slot].ifindex = ifindex;
	cache[slot].name = rsvp_escape(name, strlen(name));
	return cache[slot].name;
}
