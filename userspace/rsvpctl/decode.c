// SPDX-License-Identifier: GPL-2.0
/* rsvpctl decode: from frames, through their headers, to RSVP messages. */
#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fragments.h"
#include "lib/message.h"
#include "lib/text.h"
#include "link.h"
#include "packet.h"
#include "rsvpctl.h"

/**
 * struct decoder - one run over one input
 * @ctl: the options
 * @fragments: datagrams that are still in pieces
 * @packets: how many have been shown
 * @damaged: how many of those were damaged
 * @live: the input is no regular file, so each packet is shown at once
 * @links_refused: a bit for each link type that has been reported as unsupported
 */
struct decoder {
	struct rsvp_ctl *ctl;
	struct rsvp_fragments fragments;
	u64 packets;
	u64 damaged;
	bool live;
	u8 links_refused[(UINT16_MAX + 1) / 8];
};

static const struct rsvp_name hex_links[] = {
	{ RSVP_LINK_RSVP, "rsvp" }, { RSVP_LINK_RAW, "raw" }, { RSVP_LINK_ETHERNET, "ethernet" },
	{ RSVP_LINK_COOKED, "cooked" }, { RSVP_LINK_COOKED2, "cooked2" },
	{ RSVP_LINK_MPLS, "mpls" }, {}
};

#define HEX_LINKS	"rsvp|raw|ethernet|cooked|cooked2|mpls"

static void help(void)
{
	printf("Usage: rsvpctl [-j] decode [link " HEX_LINKS "] [FILE]\n\n"
	       "Prints the RSVP in a pcap or pcapng capture, or in hex. With no FILE, or '-',\n"
	       "it reads standard input. It needs no module and no privilege.\n\n"
	       "Hex may be bare, or a dump from tcpdump -x, xxd, hexdump -C or Wireshark.\n"
	       "'link' says what it starts with; rsvp, raw IP and ethernet are known unasked.\n\n"
	       "IP fragments are put together: up to %d datagrams at once, each within %d\n"
	       "seconds. A damaged packet is named with its offset, the rest go on, and the\n"
	       "exit status is 1.\n", RSVP_FRAGMENTS_DATAGRAMS, RSVP_FRAGMENTS_SECONDS);
}

/* Takes over @packet and @damage. */
static void show(struct decoder *dec, json_t *packet, json_t *damage)
{
	dec->packets++;
	if (json_array_size(damage)) {
		dec->damaged++;
		rsvp_json_set(packet, "damage", damage);
	} else {
		json_decref(damage);
	}
	if (dec->ctl->json) {
		rsvp_output_element(dec->ctl, packet);
	} else {
		rsvp_packet_print(packet);
		json_decref(packet);
	}
	if (dec->live)
		fflush(stdout);
}

static void show_fault(struct decoder *dec, json_t *packet, size_t offset, const char *reason)
{
	json_t *damage = json_array();

	rsvp_damage(damage, offset, "%s", reason);
	show(dec, packet, damage);
}

/* Add the datagram and its message to @packet. Returns what is wrong with them. */
static json_t *read_message(json_t *packet, const struct rsvp_datagram *d)
{
	json_t *damage = json_array();
	json_t *message = rsvp_msg_json(d->payload, d->len, damage, d->at);

	rsvp_packet_set_datagram(packet, d);
	if (message)
		rsvp_json_set(packet, "message", message);
	if (d->missing)
		rsvp_damage(damage, d->at + d->len,
			    "the last %zu bytes of the IP datagram were not captured", d->missing);
	return damage;
}

static void show_message(struct decoder *dec, json_t *packet, const struct rsvp_datagram *d)
{
	show(dec, packet, read_message(packet, d));
}

static void take_assembly(const struct rsvp_assembly *assembly, void *arg)
{
	struct rsvp_datagram d = assembly->datagram;
	json_t *packet, *damage;

	if (!rsvp_datagram_find_rsvp(&d))
		return;
	packet = rsvp_packet_json(&assembly->place);
	rsvp_json_set_uint(packet, "fragments", assembly->fragments);
	damage = read_message(packet, &d);
	if (assembly->fault) {
		/* What is wrong with the part that came follows from this. */
		json_array_clear(damage);
		rsvp_damage(damage, assembly->datagram.len, "%s", assembly->fault);
	}
	show(arg, packet, damage);
}

static json_t *describe_frame(const struct rsvp_frame *frame)
{
	json_t *packet = rsvp_packet_json(&frame->place);
	size_t at;

	rsvp_link_read(frame, &at, packet);
	return packet;
}

static void take_ip(struct decoder *dec, const struct rsvp_frame *frame, size_t at)
{
	struct rsvp_datagram d;
	const char *wrong = rsvp_datagram_read(&d, frame->data, frame->len, at);
	json_t *packet;

	if (wrong) {
		packet = describe_frame(frame);
		rsvp_packet_set_datagram(packet, &d);
		show_fault(dec, packet, d.at, wrong);
	} else if (rsvp_datagram_is_fragment(&d)) {
		if (rsvp_datagram_may_hold_rsvp(&d))
			rsvp_fragments_add(&dec->fragments, &d, &frame->place);
	} else if (rsvp_datagram_find_rsvp(&d)) {
		show_message(dec, describe_frame(frame), &d);
	}
}

static void refuse_link(struct decoder *dec, const struct rsvp_frame *frame)
{
	u16 link = frame->link;
	json_t *damage;

	if (dec->links_refused[link / 8] & BIT(link % 8))
		return;
	dec->links_refused[link / 8] |= BIT(link % 8);
	damage = json_array();
	rsvp_damage(damage, 0, "link type %u is not supported: all such frames are skipped", link);
	show(dec, rsvp_packet_json(&frame->place), damage);
}

static void take_frame(const struct rsvp_frame *frame, void *arg)
{
	struct rsvp_datagram bare = { .payload = frame->data, .len = frame->len };
	struct decoder *dec = arg;
	size_t at;

	if (frame->fault) {
		show_fault(dec, rsvp_packet_json(&frame->place), frame->len, frame->fault);
		return;
	}
	if (frame->link == RSVP_LINK_RSVP) {
		show_message(dec, rsvp_packet_json(&frame->place), &bare);
		return;
	}
	switch (rsvp_link_read(frame, &at, NULL)) {
	case RSVP_LINK_HOLDS_IP:
		take_ip(dec, frame, at);
		break;
	case RSVP_LINK_HOLDS_OTHER:
		break;
	case RSVP_LINK_CUT_SHORT:
		show_fault(dec, describe_frame(frame), at, "the frame ends before any IP header");
		break;
	case RSVP_LINK_UNSUPPORTED:
		refuse_link(dec, frame);
		break;
	}
}

static int decode_file(struct rsvp_ctl *ctl, FILE *file, const char *name, u32 hex_link)
{
	struct decoder dec = { .ctl = ctl, .fragments = { .done = take_assembly, .arg = &dec } };
	struct rsvp_source source = {
		.file = file,
		.deliver = take_frame,
		.arg = &dec,
		.hex_link = hex_link,
	};
	const char *wrong;
	struct stat st;

	dec.live = fstat(fileno(file), &st) || !S_ISREG(st.st_mode);
	wrong = rsvp_source_run(&source);
	if (ferror(file))
		wrong = strerror(errno);
	rsvp_fragments_flush(&dec.fragments);
	if (wrong)
		return rsvp_fail("cannot read %s: %s", name, wrong);
	if (ctl->json)
		rsvp_output_end(ctl);
	if (dec.damaged)
		return rsvp_fail("%s: damage in %" PRIu64 " of %" PRIu64 " packets", name,
				 dec.damaged, dec.packets);
	/* Silence would look like a failure, but this is none. */
	if (!dec.packets)
		rsvp_fail("%s: no RSVP in %" PRIu64 " frames", name, source.frames);
	return 0;
}

static int decode(struct rsvp_ctl *ctl, char **words)
{
	long link = RSVP_LINK_GUESS;
	const char *path = NULL;
	FILE *file;
	int status;

	for (; words[0]; words++) {
		if (rsvp_take_word(&words, "link")) {
			link = words[0] ? rsvp_name_parse(hex_links, words[0]) : -1;
			if (link < 0)
				return rsvp_fail("link takes " HEX_LINKS);
			continue;
		}
		if (path)
			return rsvp_fail("unexpected '%s'; try 'rsvpctl decode help'", words[0]);
		path = words[0];
	}
	if (!path && isatty(STDIN_FILENO))
		return rsvp_fail("'decode' needs a file or a pipe; to paste hex, use 'decode -'");
	if (!path || !strcmp(path, "-"))
		return decode_file(ctl, stdin, "standard input", link);
	file = fopen(path, "re");
	if (!file)
		return rsvp_fail("cannot open %s: %s", path, strerror(errno));
	status = decode_file(ctl, file, path, link);
	fclose(file);
	return status;
}

const struct rsvp_command rsvp_decode_command = {
	"decode", "print the RSVP in a capture, or in hex", decode, help
};
