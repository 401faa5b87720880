// SPDX-License-Identifier: GPL-2.0
#include <time.h>

#include "lib/message.h"
#include "packet.h"

#define INDENT		2
#define YEAR_10000	253402300800ULL

/* A string, because a JSON number would lose the nanoseconds. */
static void set_time(json_t *packet, const struct rsvp_place *place)
{
	char text[sizeof("1970-01-01T00:00:00")];
	bool fine = place->nanoseconds % 1000;
	time_t seconds = (time_t)place->seconds;
	struct tm tm;

	if (!place->has_time || place->seconds >= YEAR_10000 || !gmtime_r(&seconds, &tm) ||
	    !strftime(text, sizeof(text), "%FT%T", &tm))
		return;
	rsvp_json_set(packet, "time", json_sprintf("%s.%0*uZ", text, fine ? 9 : 6,
						   place->nanoseconds / (fine ? 1 : 1000)));
}

json_t *rsvp_packet_json(const struct rsvp_place *place)
{
	json_t *packet = rsvp_json_object();

	if (place->number)
		rsvp_json_set_uint(packet, "frame", place->number);
	if (place->line)
		rsvp_json_set_uint(packet, "line", place->line);
	else
		rsvp_json_set_uint(packet, "file_offset", place->file_offset);
	set_time(packet, place);
	return packet;
}

void rsvp_packet_set_datagram(json_t *packet, const struct rsvp_datagram *d)
{
	if (!d->src.len)
		return;
	rsvp_json_set(packet, "src", rsvp_json_addr(&d->src));
	rsvp_json_set(packet, "dst", rsvp_json_addr(&d->dst));
	rsvp_json_set_uint(packet, "ttl", d->ttl);
	rsvp_json_set(packet, "router_alert", json_boolean(d->alert));
	if (!d->in_udp)
		return;
	rsvp_json_set_uint(packet, "src_port", d->src_port);
	rsvp_json_set_uint(packet, "dst_port", d->dst_port);
}

static void print_field(const json_t *object, const char *before, const char *key)
{
	const json_t *value = json_object_get(object, key);

	if (!value)
		return;
	fputs(before, stdout);
	rsvp_value_print(stdout, value);
}

static void print_heading(const json_t *packet)
{
	fputs(json_object_get(packet, "frame") ? "frame" : "file", stdout);
	print_field(packet, " ", "frame");
	print_field(packet, " ", "time");
	print_field(packet, " ", "src");
	print_field(packet, " > ", "dst");
	print_field(packet, " ttl ", "ttl");
	if (json_is_true(json_object_get(packet, "router_alert")))
		fputs(" router-alert", stdout);
	print_field(packet, " udp ", "src_port");
	print_field(packet, " > ", "dst_port");
	print_field(packet, " vlan ", "vlans");
	print_field(packet, " mpls ", "mpls_labels");
	print_field(packet, " fragments ", "fragments");
	if (json_object_get(packet, "damage")) {
		print_field(packet, " line ", "line");
		print_field(packet, " file-offset ", "file_offset");
	}
	putchar('\n');
}

void rsvp_packet_print(const json_t *packet)
{
	const json_t *message = json_object_get(packet, "message");
	const json_t *entry, *damage = json_object_get(packet, "damage");
	size_t i;

	print_heading(packet);
	if (message)
		rsvp_msg_print(stdout, message, INDENT);
	json_array_foreach(damage, i, entry) {
		printf("%*sdamaged", INDENT, "");
		print_field(entry, " at offset ", "offset");
		printf(": %s\n", json_string_value(json_object_get(entry, "reason")));
	}
}
