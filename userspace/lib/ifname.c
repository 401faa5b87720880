// SPDX-License-Identifier: GPL-2.0
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "ifname.h"
#include "text.h"

/* Each look-up takes three system calls. */
static struct {
	unsigned int ifindex;
	time_t read_at;
	char *name;
} cache[1024];

const char *rsvp_ifname(unsigned int ifindex)
{
	size_t slot = ifindex % ARRAY_SIZE(cache);
	char name[IF_NAMESIZE];
	bool known = cache[slot].name && cache[slot].ifindex == ifindex;
	time_t now = time(NULL);

	if (known && cache[slot].read_at == now)
		return cache[slot].name;
	cache[slot].read_at = now;
	if (!if_indextoname(ifindex, name)) {
		if (known)
			return cache[slot].name;
		snprintf(name, sizeof(name), "if%u", ifindex);
	}
	free(cache[slot].name);
	cache[slot].ifindex = ifindex;
	cache[slot].name = rsvp_escape(name, strlen(name));
	return cache[slot].name;
}
