// SPDX-License-Identifier: GPL-2.0
/* [metrics]: the HTTP server that Prometheus scrapes. */
#include <errno.h>
#include <event2/bufferevent.h>
#include <event2/http.h>
#include <event2/listener.h>
#include <fcntl.h>
#include <unistd.h>

#include "exposition.h"
#include "lib/alloc.h"
#include "log.h"
#include "timer.h"

#define TIMEOUT_S	10
#define HEADERS_MAX	8192
#define PAUSE_MS	250
/* libevent does not count connections, and they must not take every descriptor. */
#define DESCRIPTORS_MAX	128

enum { ENABLE, ADDRESS, PORT };

static const struct rsvp_setting settings[] = {
	[ENABLE] = { "enable", .kind = RSVP_SETTING_SWITCH, rsvp_on_off, .initial = "off" },
	[ADDRESS] = { "address", .kind = RSVP_SETTING_ADDRESSES, .max = 1, .initial = "127.0.0.1" },
	[PORT] = { "port", .kind = RSVP_SETTING_NUMBER, .max = UINT16_MAX, .initial = "9455" },
	{}
};

/**
 * struct server - the server
 * @http: NULL while metrics are off
 * @listener: its socket
 * @resume: accepts connections again after a pause
 */
static struct server {
	struct evhttp *http;
	struct evconnlistener *listener;
	struct rsvp_watch *resume;
} server;

static void serve(struct evhttp_request *request, void *agent)
{
	evhttp_add_header(evhttp_request_get_output_headers(request), "Content-Type",
			  "text/plain; version=0.0.4; charset=utf-8");
	if (evhttp_request_get_command(request) == EVHTTP_REQ_GET)
		rsvp_metrics_write(evhttp_request_get_output_buffer(request), agent);
	evhttp_send_reply(request, HTTP_OK, "OK", NULL);
}

/* Accept connections only while the lowest free descriptor shows that there is room. */
static void regulate(void *arg RSVP_UNUSED)
{
	int lowest = fcntl(evconnlistener_get_fd(server.listener), F_DUPFD_CLOEXEC, 0);

	if (lowest >= 0)
		close(lowest);
	if (lowest >= 0 && lowest < DESCRIPTORS_MAX) {
		evconnlistener_enable(server.listener);
		return;
	}
	evconnlistener_disable(server.listener);
	rsvp_timer_within(server.resume, PAUSE_MS);
}

static struct bufferevent *connected(struct event_base *base, void *arg)
{
	struct bufferevent *connection = rsvp_must(bufferevent_socket_new(base, -1, 0));

	/* A client may go on sending while it does not read its reply. */
	bufferevent_setwatermark(connection, EV_READ, 0, 2UL * HEADERS_MAX);
	regulate(arg);
	return connection;
}

static void accept_failed(struct evconnlistener *listener, void *arg RSVP_UNUSED)
{
	rsvp_log_failure("accept a connection for metrics", strerror(errno));
	evconnlistener_disable(listener);
	rsvp_timer_within(server.resume, PAUSE_MS);
}

static void stop(void)
{
	if (server.http)
		evhttp_free(server.http);
	server.http = NULL;
	rsvp_watch_free(&server.resume);
}

static struct evconnlistener *bind_to(struct event_base *base, const struct rsvp_addr *a, u16 port)
{
	unsigned int flags = LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC | LEV_OPT_REUSEABLE;
	struct sockaddr_in6 v6 = { .sin6_family = AF_INET6, .sin6_port = htons(port) };
	struct sockaddr_in v4 = { .sin_family = AF_INET, .sin_port = htons(port) };

	memcpy(&v4.sin_addr, a->bytes, sizeof(v4.sin_addr));
	memcpy(&v6.sin6_addr, a->bytes, sizeof(v6.sin6_addr));
	if (a->len == 4)
		return evconnlistener_new_bind(base, NULL, NULL, flags, -1, (void *)&v4,
					       sizeof(v4));
	return evconnlistener_new_bind(base, NULL, NULL, flags, -1, (void *)&v6, sizeof(v6));
}

static const char *start(struct rsvp_agent *agent, const struct rsvp_value *values)
{
	const struct rsvp_addr *addr = &values[ADDRESS].items[0].addr;
	char text[RSVP_ADDR_TEXT];

	if (!values[ENABLE].number)
		return NULL;
	rsvp_addr_text(addr, text);
	server.listener = bind_to(agent->base, addr, values[PORT].number);
	if (!server.listener)
		return rsvp_reason("cannot serve metrics on %s port %u: %s", text,
				   (unsigned int)values[PORT].number, strerror(errno));
	server.resume = rsvp_timer_new(agent->base, regulate, NULL);
	server.http = rsvp_must(evhttp_new(agent->base));
	evhttp_set_allowed_methods(server.http, EVHTTP_REQ_GET | EVHTTP_REQ_HEAD);
	evhttp_set_max_headers_size(server.http, HEADERS_MAX);
	evhttp_set_max_body_size(server.http, 0);
	evhttp_set_timeout(server.http, TIMEOUT_S);
	evhttp_set_bevcb(server.http, connected, NULL);
	evhttp_set_cb(server.http, "/metrics", serve, agent);
	rsvp_must(evhttp_bind_listener(server.http, server.listener));
	evconnlistener_set_error_cb(server.listener, accept_failed);
	return NULL;
}

static bool same_place(const struct rsvp_value *a, const struct rsvp_value *b)
{
	return a[ENABLE].number == b[ENABLE].number && a[PORT].number == b[PORT].number &&
	       rsvp_addr_equal(&a[ADDRESS].items[0].addr, &b[ADDRESS].items[0].addr);
}

static const char *configure(struct rsvp_agent *agent, const struct rsvp_section *now,
			     const struct rsvp_section *before)
{
	static struct rsvp_ini_error error;
	const char *reason;

	if (before && server.http && same_place(now->values, before->values))
		return NULL;
	/* The new address may overlap the old, so the old socket must go first. */
	stop();
	reason = start(agent, now->values);
	if (!reason || !before)
		return reason;
	rsvp_ini_fail(&error, "%s", reason);
	rsvp_log_failure("restore the metrics", start(agent, before->values));
	return error.reason;
}

const struct rsvp_part rsvp_metrics_part = {
	.section = "metrics",
	.settings = settings,
	.configure = configure,
	.stop = stop,
};
