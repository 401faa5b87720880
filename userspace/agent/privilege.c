// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "agent.h"
#include "privilege.h"

#define FOR_FILES	(BIT(CAP_DAC_OVERRIDE) | BIT(CAP_DAC_READ_SEARCH))

struct caps {
	struct __user_cap_data_struct words[_LINUX_CAPABILITY_U32S_3];
};

static u32 needed = BIT(CAP_NET_ADMIN);

static bool call(long number, struct caps *caps)
{
	struct __user_cap_header_struct header = { _LINUX_CAPABILITY_VERSION_3, 0 };

	return !syscall(number, &header, caps->words);
}

void rsvp_privilege_for_file(const char *path, int mode)
{
	struct caps all = {}, fewer;

	if (!call(SYS_capget, &all) || !(all.words[0].effective & FOR_FILES))
		return;
	fewer = all;
	fewer.words[0].effective &= ~FOR_FILES;
	if (!call(SYS_capset, &fewer))
		return;
	if (faccessat(AT_FDCWD, path, mode, AT_EACCESS) && errno == EACCES)
		needed |= mode == R_OK && (all.words[0].effective & BIT(CAP_DAC_READ_SEARCH)) ?
			  BIT(CAP_DAC_READ_SEARCH) : BIT(CAP_DAC_OVERRIDE);
	call(SYS_capset, &all);
}

const char *rsvp_privilege_drop(void)
{
	struct caps had = {}, kept = {};

	/* This takes CAP_SETPCAP. Without it, no_new_privs alone keeps them from coming back. */
	for (unsigned long cap = 0; prctl(PR_CAPBSET_READ, cap) >= 0; cap++)
		if (cap >= 32 || !(needed & BIT(cap)))
			prctl(PR_CAPBSET_DROP, cap);
	if (call(SYS_capget, &had)) {
		kept.words[0].permitted = had.words[0].permitted & needed;
		kept.words[0].effective = had.words[0].effective & needed;
		if (call(SYS_capset, &kept) && !prctl(PR_SET_NO_NEW_PRIVS, 1UL, 0UL, 0UL, 0UL))
			return NULL;
	}
	return rsvp_reason("cannot give up its capabilities: %s", strerror(errno));
}
