// SPDX-License-Identifier: GPL-2.0
/* Serving lib/control.h. A reply is made a piece at a time, as fast as its client reads. */
#include <errno.h>
#include <event2/bufferevent.h>
#include <event2/listener.h>
#include <stdlib.h>
#include <unistd.h>

#include "bandwidth.h"
#include "crankback.h"
#include "ingress.h"
#include "lib/alloc.h"
#include "lib/control.h"
#include "log.h"
#include "timer.h"

#define CLIENTS_MAX	16
#define QUERY_MAX	64
#define PIECE_BYTES	(32 * 1024)
#define RETRY_MS	5000

/**
 * struct query - what a client may ask
 * @name: its line
 * @table: the reply has an object for each node of this ...
 * @describe: ... for which this does not return NULL; or
 * @all: returns the whole reply, as a short array
 */
struct query {
	const char *name;
	struct rsvp_hash *table;
	json_t *(*describe)(struct rsvp_node *node);
	json_t *(*all)(void);
};

static json_t *describe_tunnel(struct rsvp_node *node)
{
	return rsvp_tunnel_json(rsvp_tunnel_at(node));
}

static json_t *describe_error(struct rsvp_node *node)
{
	const struct rsvp_lsp_state *lsp = rsvp_lsp_at(node);
	json_t *out = lsp->error ? rsvp_json_object() : NULL;

	if (out) {
		rsvp_name_describe(out, rsvp_lsp_name_of(lsp));
		rsvp_error_describe(out, lsp->error);
	}
	return out;
}

static const struct query queries[] = {
	{ "tunnels", &rsvp_tunnels, describe_tunnel, NULL },
	{ "errors", &rsvp_lsps, describe_error, NULL },
	{ "crankback", &rsvp_histories, rsvp_crankback_json, NULL },
	{ "bandwidth", NULL, NULL, rsvp_bandwidth_json },
};

/**
 * struct client - a connection
 * @stream: NULL if this place is free
 * @query: what it has asked, once it has
 * @cursor: in the query's table
 * @done: all of the reply is in @stream
 */
struct client {
	struct bufferevent *stream;
	const struct query *query;
	u64 cursor;
	bool done;
};

static struct control {
	struct event_base *base;
	struct evconnlistener *listener;
	struct rsvp_watch *retry;
	struct client clients[CLIENTS_MAX];
} control;

static void hang_up(struct client *c)
{
	if (c->stream)
		bufferevent_free(c->stream);
	memset(c, 0, sizeof(*c));
}

static void put_object(struct client *c, const json_t *object)
{
	char *text = rsvp_must(json_dumps(object, JSON_COMPACT));

	evbuffer_add_printf(bufferevent_get_output(c->stream), "%s\n", text);
	free(text);
}

static void put_node(struct rsvp_node *node, void *client)
{
	json_t *object = ((struct client *)client)->query->describe(node);

	if (object)
		put_object(client, object);
	json_decref(object);
}

static void put_all(struct client *c)
{
	json_t *list = c->query->all();

	for (size_t i = 0; i < json_array_size(list); i++)
		put_object(c, json_array_get(list, i));
	json_decref(list);
}

static void write_more(struct bufferevent *stream, void *client)
{
	struct evbuffer *out = bufferevent_get_output(stream);
	struct client *c = client;

	if (c->done) {
		hang_up(c);
		return;
	}
	if (!c->query)
		return;
	if (c->query->all)
		put_all(c);
	while (c->query->table && rsvp_hash_step(c->query->table, &c->cursor, put_node, c))
		if (evbuffer_get_length(out) >= PIECE_BYTES)
			return;
	evbuffer_add_printf(out, "\n");
	c->done = true;
}

static void read_query(struct bufferevent *stream, void *client)
{
	struct evbuffer *in = bufferevent_get_input(stream);
	char *line = evbuffer_readln(in, NULL, EVBUFFER_EOL_CRLF);
	struct client *c = client;

	if (!line && evbuffer_get_length(in) < QUERY_MAX)
		return;
	bufferevent_disable(stream, EV_READ);
	for (size_t i = 0; line && i < ARRAY_SIZE(queries); i++)
		if (!strcmp(line, queries[i].name))
			c->query = &queries[i];
	free(line);
	if (c->query) {
		write_more(stream, c);
		return;
	}
	evbuffer_add_printf(bufferevent_get_output(stream), "!it has no such query\n");
	c->done = true;
}

static void lose_client(struct bufferevent *stream RSVP_UNUSED, short what RSVP_UNUSED,
			void *client)
{
	hang_up(client);
}

static void turn_away(int fd, const char *line)
{
	send(fd, line, strlen(line), MSG_DONTWAIT | MSG_NOSIGNAL);
	close(fd);
}

static void take_client(struct evconnlistener *listener RSVP_UNUSED, evutil_socket_t fd,
			struct sockaddr *from RSVP_UNUSED, int len RSVP_UNUSED,
			void *arg RSVP_UNUSED)
{
	struct timeval timeout = { .tv_sec = RSVP_CONTROL_TIMEOUT_S };
	struct client *c = control.clients;

	if (!rsvp_control_trusts(fd)) {
		turn_away(fd, "!permission denied: run it as root\n");
		return;
	}
	while (c < control.clients + CLIENTS_MAX && c->stream)
		c++;
	if (c == control.clients + CLIENTS_MAX) {
		turn_away(fd, "!it has too many clients\n");
		return;
	}
	c->stream = rsvp_must(bufferevent_socket_new(control.base, fd, BEV_OPT_CLOSE_ON_FREE));
	bufferevent_setcb(c->stream, read_query, write_more, lose_client, c);
	bufferevent_set_timeouts(c->stream, &timeout, &timeout);
	bufferevent_enable(c->stream, EV_READ);
}

/* Signalling does not depend on the socket, so a name that is taken is not fatal. */
static void start_listening(void *arg RSVP_UNUSED)
{
	struct sockaddr_un addr;
	socklen_t len = rsvp_control_addr(&addr);

	if (control.listener)
		return;
	control.listener = evconnlistener_new_bind(control.base, take_client, NULL,
						   LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC,
						   CLIENTS_MAX, (struct sockaddr *)&addr, len);
	if (control.listener)
		return;
	rsvp_log_failure("open the control socket", strerror(errno));
	rsvp_timer_within(control.retry, RETRY_MS);
}

static const char *attach(struct rsvp_agent *agent)
{
	control.base = agent->base;
	if (!control.retry)
		control.retry = rsvp_timer_new(agent->base, start_listening, NULL);
	start_listening(NULL);
	return NULL;
}

static void stop(void)
{
	for (size_t i = 0; i < CLIENTS_MAX; i++)
		hang_up(&control.clients[i]);
	if (control.listener)
		evconnlistener_free(control.listener);
	rsvp_watch_free(&control.retry);
}

const struct rsvp_part rsvp_control_part = {
	.attach = attach,
	.stop = stop,
};
