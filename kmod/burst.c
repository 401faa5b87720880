// SPDX-License-Identifier: GPL-2.0
#include <linux/ktime.h>

#include "burst.h"

#define BYTES_PER_SECOND	SZ_1M

bool __rsvp_burst_allow(struct rsvp_ctx *ctx)
{
	if (!rsvp_bucket_take(&ctx->rn->burst_full_at, BYTES_PER_SECOND, -ctx->allowance,
			      ktime_get_coarse_ns())) {
		rsvp_count(ctx, RSVP_C_limit_burst);
		return false;
	}
	ctx->allowance = 0;
	return true;
}
