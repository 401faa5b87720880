// SPDX-License-Identifier: GPL-2.0
/* [key NAME]: INTEGRITY keys. A secret is read when it is needed, and is not kept. */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "agent.h"
#include "lib/key.h"
#include "log.h"
#include "privilege.h"

static const struct rsvp_section *configured;

/* Of a section that has been checked. */
static struct rsvp_key_terms terms_of(const struct rsvp_section *s)
{
	struct rsvp_key_terms key;
	enum rsvp_key_word blame;

	rsvp_key_take(&key, s->values, &blame);
	key.owner = RSVP_OWNER_AGENT;
	return key;
}

static const struct rsvp_section *first_clash(const struct rsvp_section *all,
					      const struct rsvp_key_terms *key)
{
	rsvp_for_each_named(s, all) {
		struct rsvp_key_terms other = terms_of(s);

		if (rsvp_keys_clash(key, &other))
			return s;
	}
	return NULL;
}

static bool check_secret(const struct rsvp_section *s, struct rsvp_ini_error *error)
{
	const char *reason, *path = s->values[RSVP_KEY_SECRET_FILE].text;
	struct rsvp_key_secret secret;

	error->line = s->lines[RSVP_KEY_SECRET_FILE];
	if (*path != '/')
		return rsvp_ini_fail(error, "secret-file takes a path that starts with '/'");
	rsvp_privilege_for_file(path, R_OK);
	reason = rsvp_key_secret_read(&secret, path);
	explicit_bzero(&secret, sizeof(secret));
	return !reason || rsvp_ini_fail(error, "%s", reason);
}

static bool check(const struct rsvp_section *all, struct rsvp_ini_error *error)
{
	const struct rsvp_section *first;
	struct rsvp_key_terms key;
	enum rsvp_key_word blame;
	const char *reason;

	rsvp_for_each_named(s, all) {
		error->line = s->line;
		if (s - all->named == RSVP_KEYS_MAX)
			return rsvp_ini_fail(error, "there may be only %u keys", RSVP_KEYS_MAX);
		reason = rsvp_key_take(&key, s->values, &blame);
		if (reason) {
			error->line = s->lines[blame] ?: s->line;
			return rsvp_ini_fail(error, "%s", reason);
		}
		first = first_clash(all, &key);
		if (first != s)
			return rsvp_ini_fail(error, "[key %s] has the id, dev and peer of [key %s]",
					     s->name, first->name);
		if (!rsvp_section_needs(s, RSVP_KEY_ALGORITHM, error) ||
		    !rsvp_section_needs(s, RSVP_KEY_SECRET_FILE, error) || !check_secret(s, error))
			return false;
	}
	return true;
}

static int add(struct rsvp_nl *nl, const struct rsvp_section *s, const char **reason)
{
	struct rsvp_key_terms key = terms_of(s);
	struct rsvp_key_secret secret;
	int err = -EINVAL;

	*reason = rsvp_key_secret_read(&secret, s->values[RSVP_KEY_SECRET_FILE].text);
	if (!*reason)
		err = rsvp_key_set(nl, &key, &secret);
	if (!err && secret.exposed)
		rsvp_log_warn(rsvp_reason("every user can read the secret of [key %s]", s->name));
	explicit_bzero(&secret, sizeof(secret));
	return err;
}

/* An earlier agent's too, but not those of rsvpctl. */
static int remove_others(struct rsvp_nl *nl, const struct rsvp_section *all)
{
	struct rsvp_key_terms *keys;
	size_t count;
	int err = rsvp_keys_get(nl, &keys, &count);

	for (size_t i = 0; !err && i < count; i++)
		if (keys[i].owner == RSVP_OWNER_AGENT && !first_clash(all, &keys[i]))
			err = rsvp_key_del(nl, &keys[i]);
	free(keys);
	/* An older module has no keys. */
	return err == -EOPNOTSUPP ? 0 : err;
}

/* The new keys go in before the old ones come out, so that no interface is open in between. */
static int push(struct rsvp_nl *nl, const struct rsvp_section *all, const char **reason)
{
	const char *why = NULL;
	int err = 0;

	rsvp_for_each_named(s, all)
		err = err ?: add(nl, s, &why);
	err = err ?: remove_others(nl, all);
	*reason = err ? rsvp_reason("%s", why ?: rsvp_nl_error(nl)) : NULL;
	return err;
}

static const char *configure(struct rsvp_agent *agent, const struct rsvp_section *now,
			     const struct rsvp_section *before)
{
	static char kept[4 * RSVP_SETTING_TEXT];
	const char *reason;
	int err = agent->attached ? push(agent->nl, now, &reason) : 0;

	/* A module that has just gone will be given the keys when it comes back. */
	if (!err || err == -ENOENT) {
		configured = now;
		return NULL;
	}
	snprintf(kept, sizeof(kept), "%s", reason);
	if (before)
		push(agent->nl, before, &reason);
	return kept;
}

static const char *attach(struct rsvp_agent *agent)
{
	const char *reason;

	push(agent->nl, configured, &reason);
	return reason;
}

const struct rsvp_part rsvp_keys_part = {
	.section = "key",
	.settings = rsvp_key_settings,
	.named = true,
	.check = check,
	.configure = configure,
	.attach = attach,
};
