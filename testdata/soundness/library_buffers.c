/* Calls write what the program has handed to the library before. */
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char tab[16];

void given_buffer(FILE *f) {
    static char held[256];
    char out[4];
    setvbuf(f, held, _IOFBF, sizeof held);
    held[0] = 0;
    fputs("hello", f);
    strcpy(out, held); // want: overruns
}

static void greet(FILE *f) { fprintf(f, "hello"), fflush(f); }

void in_a_callee(void) {
    char held[64], out[4];
    FILE *f = fmemopen(held, sizeof held, "w");
    held[0] = 0;
    greet(f);
    strcpy(out, held); // want: overruns
}

int in_a_loop(void) {
    char *text;
    size_t size;
    FILE *f = open_memstream(&text, &size);
    size = 0;
    for (int i = 0; i < 20; i++)
        fputc('x', f), fflush(f);
    return tab[size]; // want: overruns
}

int other_memory_stays(FILE *f, int *k) {
    int own[1] = {3};
    fputs("hello", f);
    return tab[own[0]]; // want: safe
}

void environment(void) {
    char entry[16] = "A=b", out[4];
    putenv(entry);
    char *value = getenv("A");
    if (!value || strlen(value) > 3) return;
    strcpy(entry, "A=longer");
    strcpy(out, value); // want: overruns
}

int generator(void) {
    static char state[64];
    initstate(1, state, sizeof state);
    state[4] = 0;
    srandom(100);
    return tab[state[4]]; // want: overruns
}
