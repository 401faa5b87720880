/* SPDX-License-Identifier: GPL-2.0 */
/* Keeping a live table on a terminal. */
#ifndef RSVPTRACE_SCREEN_H
#define RSVPTRACE_SCREEN_H

#include <stdbool.h>
#include <stdio.h>

/* Is @out a terminal that understands escape sequences? */
bool rsvp_screen_usable(FILE *out);

/* And does its user want colour? */
bool rsvp_screen_colour(FILE *out);

/* Replace what the terminal shows with @text, or as much of it as fits. */
void rsvp_screen_draw(FILE *out, const char *text);

#endif /* RSVPTRACE_SCREEN_H */
