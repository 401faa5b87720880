// SPDX-License-Identifier: GPL-2.0
/* The agent's file, and what --print makes of it. */
#include <sys/mman.h>
#include <unistd.h>

#include "agent/config.h"
#include "fuzz.h"
#include "lib/key.h"

/**
 * struct file - one that is only in memory
 * @fd: its descriptor
 * @path: a name for it
 */
struct file {
	int fd;
	char path[32];
};

static struct file file_of(const void *data, size_t len)
{
	struct file file = { .fd = memfd_create("fuzz", 0) };
	ssize_t written = write(file.fd, data, len);

	assert(written == (ssize_t)len);
	snprintf(file.path, sizeof(file.path), "/proc/self/fd/%d", file.fd);
	return file;
}

const char *read_secret(struct rsvp_key_secret *secret, const char *path)
	__asm__("__real_rsvp_key_secret_read");
const char *read_made_up_secret(struct rsvp_key_secret *secret, const char *path)
	__asm__("__wrap_rsvp_key_secret_read");

/* No input may open a real file. The secret file /TEXT holds TEXT, which fuzzes that reader too. */
const char *read_made_up_secret(struct rsvp_key_secret *secret, const char *path)
{
	struct file file = file_of(path + 1, strlen(path + 1));
	const char *wrong = read_secret(secret, file.path);

	close(file.fd);
	return wrong;
}

/* Returns what --print would, for the caller to free; or NULL if the file is refused. */
static char *reprint(const void *data, size_t size)
{
	struct file file = file_of(data, size);
	struct rsvp_ini_error error;
	struct rsvp_config *config = rsvp_config_load(file.path, &error);
	struct fuzz_output out;

	close(file.fd);
	if (!config) {
		assert(*error.reason && error.line <= size + 1);
		return NULL;
	}
	rsvp_config_print(fuzz_output_open(&out), config);
	fuzz_output_close(&out);
	rsvp_config_free(config);
	return out.text;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	char *printed = reprint(data, size), *again = NULL;

	/* What is printed means the same, but for text that was escaped for the terminal. */
	if (printed && !strchr(printed, '\\')) {
		again = reprint(printed, strlen(printed));
		assert(again && !strcmp(printed, again));
	}
	free(printed);
	free(again);
	return 0;
}
