// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "screen.h"

#define HOME		"\033[H"
#define ERASE_LINE	"\033[K"
#define ERASE_BELOW	"\033[J"

bool rsvp_screen_usable(FILE *out)
{
	const char *term = getenv("TERM");

	return isatty(fileno(out)) && term && strcmp(term, "dumb");
}

bool rsvp_screen_colour(FILE *out)
{
	const char *no_colour = getenv("NO_COLOR");

	return rsvp_screen_usable(out) && !(no_colour && *no_colour);
}

/* No terminal mode is changed, so there is nothing to restore when a signal ends the program. */
void rsvp_screen_draw(FILE *out, const char *text)
{
	int rows = INT_MAX, columns = INT_MAX;
	struct winsize size;

	/* One row is for the cursor, and one to say that there is more. */
	if (!ioctl(fileno(out), TIOCGWINSZ, &size) && size.ws_row > 2 && size.ws_col) {
		rows = size.ws_row - 2;
		columns = size.ws_col;
	}
	/* Writing over the old lines, instead of clearing the screen first, does not flicker. */
	fputs(HOME, out);
	while (*text) {
		int len = (int)strcspn(text, "\n");

		rows -= len / columns + 1;
		if (rows < 0) {
			fputs("(more than fits this window)" ERASE_LINE "\n", out);
			break;
		}
		fprintf(out, "%.*s" ERASE_LINE "\n", len, text);
		text += len + (text[len] == '\n');
	}
	fputs(ERASE_BELOW, out);
}
