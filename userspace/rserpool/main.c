// SPDX-License-Identifier: GPL-2.0
/* rserpool-msg: ASAP and ENRP messages, to and from text and JSON. */
#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "decode.h"
#include "describe.h"
#include "encode.h"
#include "util.h"

#define TRY_HELP	"; try 'rserpool-msg --help'"

enum { OPTION_DIALECT = 256, OPTION_PROTOCOL, OPTION_PORT };

static const char usage[] =
	"Usage: rserpool-msg [OPTION...] decode [FILE]\n"
	"       rserpool-msg [OPTION...] encode [FILE]\n"
	"\n"
	"decode  prints the ASAP and ENRP messages in hex, or in a pcap or pcapng capture\n"
	"encode  turns the JSON that 'decode -j' prints into hex, a message on each line\n"
	"With no FILE, or with -, they read standard input.\n"
	"\n"
	"      --dialect rfc5354|draft  how parameters are numbered and laid out (rfc5354)\n"
	"      --protocol asap|enrp     what hex holds, and what --port carries (asap)\n"
	"      --port NUMBER            look at this port too, beside 3863 and 9901\n"
	"  -j, --json                   print a line of JSON for each message\n"
	"  -h, --help                   print this\n"
	"  -V, --version                print the version\n"
	"\n"
	"The exit status is 1 if a message is damaged or must be discarded, or on any error.\n";

static const struct option options[] = {
	{ "dialect", required_argument, NULL, OPTION_DIALECT },
	{ "protocol", required_argument, NULL, OPTION_PROTOCOL },
	{ "port", required_argument, NULL, OPTION_PORT },
	{ "json", no_argument, NULL, 'j' },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{}
};

#define die(...)	do { pool_complain(stderr, __VA_ARGS__); exit(EXIT_FAILURE); } while (0)

__attribute__((noreturn))
static void finish(bool good)
{
	if (fflush(stdout) || ferror(stdout))
		die("cannot write the output");
	exit(good ? EXIT_SUCCESS : EXIT_FAILURE);
}

static int choose(const char *what, const char *const *words)
{
	int index = pool_word_index(words, optarg);

	if (index < 0)
		die("bad %s '%s': it takes %s|%s", what, optarg, words[0], words[1]);
	return index;
}

static uint16_t parse_port(const char *text)
{
	unsigned long port = strtoul(text, NULL, 10);

	if (text[strspn(text, "0123456789")] || !port || port > UINT16_MAX)
		die("bad port '%s': it takes 1..65535", text);
	return port;
}

static void parse_options(int argc, char **argv, struct pool_decoder *d, struct pool_encoder *e)
{
	int option;

	while ((option = getopt_long(argc, argv, ":jhV", options, NULL)) != -1) {
		switch (option) {
		case OPTION_DIALECT:
			d->codec.dialect = choose("dialect", pool_dialects);
			e->dialect_given = true;
			break;
		case OPTION_PROTOCOL:
			d->codec.protocol = choose("protocol", pool_protocols);
			break;
		case OPTION_PORT:
			d->port = parse_port(optarg);
			break;
		case 'j':
			d->json = true;
			break;
		case 'h':
			fputs(usage, stdout);
			finish(true);
		case 'V':
			puts("rserpool-msg " RSVP_VERSION);
			finish(true);
		case ':':
			die("option '%s' needs a value", argv[optind - 1]);
		default:
			if (optopt && !strchr("jhV", optopt))
				die("unknown option '-%c'" TRY_HELP, optopt);
			die("unknown option '%s'" TRY_HELP, argv[optind - 1]);
		}
	}
	e->codec = d->codec;
}

int main(int argc, char **argv)
{
	struct pool_decoder d = { .out = stdout, .err = stderr };
	struct pool_encoder e = { .out = stdout, .err = stderr };
	const char *command, *name = "standard input";
	FILE *in = stdin;

	parse_options(argc, argv, &d, &e);
	command = argv[optind];
	if (!command || !strcmp(command, "help")) {
		fputs(usage, command ? stdout : stderr);
		finish(command);
	}
	if (strcmp(command, "decode") && strcmp(command, "encode"))
		die("unknown command '%s'" TRY_HELP, command);
	if (argc - optind > 2)
		die("%s takes one file", command);
	if (argc - optind == 2 && strcmp(argv[optind + 1], "-")) {
		name = argv[optind + 1];
		in = fopen(name, "re");
		if (!in)
			die("%s: %s", name, strerror(errno));
	}
	finish(strcmp(command, "decode") ? pool_encode(&e, in, name) : pool_decode(&d, in, name));
}
