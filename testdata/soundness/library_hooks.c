/* A stream calls the functions that it was made from. */
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char tab[16];

static int written;
static ssize_t count(void *cookie, const char *s, size_t n) { return written += n, n; }

int cookie(void) {
    FILE *f = fopencookie(0, "w", (cookie_io_functions_t){.write = count});
    written = 0;
    fputs("0123456789abcdef", f);
    fflush(f);
    return tab[written]; // want: overruns
}
