// SPDX-License-Identifier: GPL-2.0
/* 'rsvpctl decode' on a whole input: hex, pcap or pcapng, with IP fragments. */
#include "fuzz.h"
#include "rsvpctl/rsvpctl.h"

/* Returns the exit status. glibc lets a program replace its standard streams. */
static int decode(const u8 *data, size_t size, bool json, struct fuzz_output *out)
{
	FILE *saved[] = { stdin, stdout, stderr };
	struct rsvp_ctl ctl = { .json = json };
	char name[] = "-", *words[] = { name, NULL };
	struct fuzz_output errors;
	int status;

	stdin = fuzz_input(data, size);
	stdout = fuzz_output_open(out);
	stderr = fuzz_output_open(&errors);
	status = rsvp_decode_command.run(&ctl, words);
	fclose(stdin);
	stdin = saved[0];
	stdout = saved[1];
	stderr = saved[2];
	fuzz_output_close(out);
	fuzz_output_close(&errors);
	assert(!status || errors.len);
	free(errors.text);
	return status;
}

/* The status is 1 just when the output names damage. */
static void check_json(const struct fuzz_output *out, int status)
{
	json_t *packets = json_loadb(out->text, out->len, JSON_REJECT_DUPLICATES, NULL);
	bool damaged = false;

	assert(json_is_array(packets));
	for (size_t i = 0; i < json_array_size(packets); i++)
		damaged |= !!json_object_get(json_array_get(packets, i), "damage");
	assert(status == damaged);
	json_decref(packets);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	/* The input is the file and nothing else, so its last byte also chooses the output. */
	bool json = size && !(data[size - 1] & 1);
	struct fuzz_output out;
	int status = decode(data, size, json, &out);

	/* An input of no known format gives only an error. */
	if (json && (out.len || !status))
		check_json(&out, status);
	free(out.text);
	return 0;
}
