// SPDX-License-Identifier: GPL-2.0
/* Frames from libpcap, and their link headers. */
#include <inttypes.h>
#include <linux/if_ether.h>
#include <pcap/pcap.h>

#include "packet.h"
#include "util.h"

#define VLAN_TAG_SIZE	4
#define ALWAYS_IP	-1
#define USEC_PER_SEC	1000000

/* @ethertype is where the header has that. */
static const struct link {
	int type;
	unsigned int size;
	int ethertype;
} links[] = {
	{ DLT_EN10MB, ETH_HLEN, 2 * ETH_ALEN },
	{ DLT_LINUX_SLL, 16, 14 },
	{ DLT_LINUX_SLL2, 20, 0 },
	{ DLT_NULL, 4, ALWAYS_IP },
	{ DLT_LOOP, 4, ALWAYS_IP },
	{ DLT_RAW, 0, ALWAYS_IP },
	{ DLT_IPV4, 0, ALWAYS_IP },
	{ DLT_IPV6, 0, ALWAYS_IP },
};

static void read_frame(struct pool_flows *flows, const struct link *link, struct pool_packet *p)
{
	uint16_t type;

	if (p->size < link->size)
		return;
	type = link->ethertype == ALWAYS_IP ? ETH_P_IP : pool_get16(p->bytes + link->ethertype);
	pool_pull(p, link->size);
	while ((type == ETH_P_8021Q || type == ETH_P_8021AD) && p->size >= VLAN_TAG_SIZE) {
		type = pool_get16(p->bytes + 2);
		pool_pull(p, VLAN_TAG_SIZE);
	}
	if (type == ETH_P_IP || type == ETH_P_IPV6)
		pool_read_ip(flows, p);
}

/* Returns how many there were. */
static uint64_t read_frames(struct pool_decoder *d, pcap_t *pcap, const struct link *link)
{
	struct pcap_pkthdr *header;
	struct pool_flows flows;
	const uint8_t *bytes;
	uint64_t frames = 0;
	int result = 0;

	pool_flows_init(&flows, d);
	while (!ferror(d->out) && (result = pcap_next_ex(pcap, &header, &bytes)) == 1) {
		struct pool_packet p = { .bytes = bytes, .size = header->caplen };

		p.place.frame = ++frames;
		p.place.time.tv_sec = header->ts.tv_sec;
		p.place.time.tv_usec = (uint32_t)header->ts.tv_usec % USEC_PER_SEC;
		read_frame(&flows, link, &p);
	}
	if (result == PCAP_ERROR)
		pool_fault(d, &(struct pool_place){ .frame = frames + 1 }, 0, "%s",
			   pcap_geterr(pcap));
	pool_flows_drop(&flows);
	return frames;
}

bool pool_read_capture(struct pool_decoder *d, FILE *in, const char *name)
{
	char error[PCAP_ERRBUF_SIZE];
	pcap_t *pcap = pcap_fopen_offline(in, error);
	const struct link *link = NULL;
	uint64_t frames;

	if (!pcap) {
		pool_complain(d->err, "%s: %s", name, error);
		fclose(in);
		return false;
	}
	for (size_t i = 0; i < ARRAY_SIZE(links); i++)
		if (links[i].type == pcap_datalink(pcap))
			link = &links[i];
	if (link) {
		frames = read_frames(d, pcap, link);
		if (frames && !d->records)
			pool_complain(d->err, "%s: no ASAP or ENRP in %" PRIu64 " frames; for another port, give --port",
				      name, frames);
	} else {
		pool_complain(d->err, "%s: cannot read frames of %s", name,
			      pcap_datalink_val_to_description_or_dlt(pcap_datalink(pcap)));
	}
	pcap_close(pcap);
	return link;
}
