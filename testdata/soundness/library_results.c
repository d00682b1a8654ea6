/* The ranges of what the library and the builtins return. */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

char tab[16];

// An unsigned result of the library may have its top bit set.

struct header { uint16_t len; };
char half[32768];

int ntohs_member(uint16_t raw) {
    struct header h;
    h.len = ntohs(raw);
    return half[h.len]; // want: overruns
}

static uint16_t read16(const void *p) {
    uint16_t v;
    memcpy(&v, p, 2);
    return ntohs(v);
}

int ntohs_returned(uint16_t raw) {
    return half[read16(&raw)]; // want: overruns
}

int random_word(void) {
    int sum = 0;
    for (int k = 0; k < 200; k++) {
        int r = arc4random();
        sum += tab[r % 16]; // want: overruns
    }
    return sum;
}

int uniform_above_int(void) {
    int r = arc4random_uniform(4000000000u);
    return tab[r % 16]; // want: overruns
}

int uniform_of_any(unsigned n) {
    int r = arc4random_uniform(n);
    return r < 16 ? tab[r] : 0; // want: overruns
}

int uniform_in_range(void) { return tab[arc4random_uniform(16)]; } // want: safe

int rand_is_never_negative(void) { return tab[rand() % 16]; } // want: safe

int failed_print(FILE *f) {
    return tab[(unsigned)fprintf(f, "ab") / 2]; // want: overruns
}

// Builtins.

int ctz_zero(unsigned x) {
    static int bits[32];
    return bits[__builtin_ctz(x)]; // want: overruns
}

int align_up(void) {
    char *b = malloc(32);
    if (!b) return 0;
    char *p = __builtin_align_up(b, 16);
    return p[-1]; // want: overruns
}

int clz_zero(unsigned long x) {
    static int bits[64];
    return bits[63 - __builtin_clzl(x)]; // want: overruns
}

int ctz_of_nonzero(unsigned x, int y) {
    static int bits[33];
    int sum = bits[__builtin_ffs(y)]; // want: safe
    if (y)
        sum += bits[1 + __builtin_ctz(y)]; // want: safe
    for (; x; x &= x - 1)
        sum += bits[1 + __builtin_ctz(x)]; // want: safe
    return sum;
}

int clz_with_a_bit_set(unsigned x) {
    static int bits[32];
    return bits[31 - __builtin_clz(x | 1)]; // want: safe
}

int align_down(void) {
    _Alignas(16) char b[32] = {0};
    char *p = __builtin_align_down(b + 15, 16);
    return p[-1]; // want: overruns
}
