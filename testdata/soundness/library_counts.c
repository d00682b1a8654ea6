/* A "%n" stores through an operand, also one in a va_list. */
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char tab[16];

static void say(const char *format, ...) {
    va_list ap;
    va_start(ap, format);
    vprintf(format, ap);
    va_end(ap);
}

int vprintf_count(void) {
    int n = 0;
    say("0123456789abcdef%n", &n);
    return tab[n]; // want: overruns
}

static int seen;
static int say_and_look(const char *format, ...) {
    va_list ap;
    va_start(ap, format);
    seen = 0;
    vprintf(format, ap);
    va_end(ap);
    return tab[seen]; // want: overruns
}

int count_in_a_global(void) { return say_and_look("0123456789abcdef%n", &seen); }
