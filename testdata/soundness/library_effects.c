/* Effects of library calls that their arguments do not show. */
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <math.h>
#include <sys/epoll.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>

char tab[16];

int strtok_state(void) {
    char line[] = "a,bb,ccc", *rest = line, t[4] = {0};
    size_t n = strlen(line);
    while (strtok_r(NULL, ",", &rest)) {}
    size_t cut = n - strlen(line);
    return t[cut]; // want: overruns
}

int mktime_zone(void) {
    struct tm m = {.tm_year = 100, .tm_mday = 1};
    if (daylight != 0) return 0;
    mktime(&m);
    return tab[16 * daylight]; // want: overruns
}

void optarg_alias(void) {
    char word[16] = "ab", *args[] = {"x", "-a", word, 0}, out[4];
    getopt(3, args, "a:");
    if (strlen(optarg) > 3) return;
    memcpy(word, "abcdefg", 8);
    strcpy(out, optarg); // want: overruns
}

int getline_in_loop(void) {
    char *buf = malloc(100), *line = buf;
    size_t n = 100;
    if (!buf) return 0;
    buf[0] = 0;
    for (int i = 0; i < 1; i++) getline(&line, &n, stdin);
    int first = buf[0];
    return tab[first]; // want: overruns
}

int scanned_zero(FILE *f) {
    char b[16] = {0};
    if (fscanf(f, "%15s", b) != 1 || strlen(b) != 2) return 0;
    return tab[b[5]]; // want: overruns
}

int epoll_negative(void) {
    struct epoll_event e[1];
    int n = 0;
    if (scanf("%d", &n) != 1 || n > 1) return 0;
    int ready = epoll_wait(-1, e, n, 0);
    if (ready < 0 && n < 0)
        return tab[n + 1]; // want: overruns
    return 0;
}

void wide_byte(void) {
    wchar_t w[8] = L"\x4e2d\x6587\x5b57", out[2];
    memset(w, 0, 1);
    wcscpy(out, w); // want: overruns
}

void pointer_precision(void) {
    char b[20];
    sprintf(b, "%.20p", (void *)b); // want: overruns
}

int realloc_of_null(int some) {
    int *p = NULL;
    if (some) {
        p = malloc(4);
        *p = 1;
    }
    if (!(p = realloc(p, 8))) return 0;
    int first = p[0];
    return tab[first]; // want: overruns
}

int realloc_of_failed_calloc(void) {
    int *p = realloc(calloc(1, 4), 8);
    return p ? tab[p[0]] : 0; // want: overruns
}

int realloc_keeps_contents(void) {
    int *p = calloc(1, 4);
    if (!p || !(p = realloc(p, 8))) return 0;
    return tab[p[0]]; // want: safe
}

int zone_in_a_loop(struct tm *m, char *text) {
    if (timezone != 0) return 0;
    for (int i = 0; i < 2; i++)
        strftime(text, 8, "%Z", m);
    return tab[timezone]; // want: overruns
}

int sign_of_gamma(double x) {
    signgam = 1;
    lgamma(x);
    return tab[signgam]; // want: overruns
}

extern char **environ;

int environment_moves(void) {
    char *own[] = {"A=1", NULL};
    environ = own;
    unsetenv("A");
    return tab[own[0] ? 0 : 16]; // want: overruns
}

int token_in_the_state(void) {
    char line[] = "a,b", *rest = line;
    char *word = strtok_r(NULL, ",", &rest);
    line[0] = 1;
    if (word) *word = 99;
    return tab[line[0]]; // want: overruns
}

int zero_in_a_set(FILE *f) {
    char b[16] = {0};
    if (fscanf(f, "%15[^,]", b) != 1 || strlen(b) != 2) return 0;
    return tab[b[5]]; // want: overruns
}

void scanned_word_fits(FILE *f) {
    char b[16], out[16];
    if (fscanf(f, "%15s", b) == 1)
        strcpy(out, b); // want: safe
}

void pointer_with_a_sign(void *p) {
    char b[19];
    sprintf(b, "%p", p);  // want: safe
    sprintf(b, "%+p", p); // want: overruns
}

void long_double_by_another_name(long double x) {
    char b[400];
    sprintf(b, "%llf", x); // want: overruns
}

static void say(const char *format, ...) {
    va_list ap;
    va_start(ap, format);
    vprintf(format, ap);
    va_end(ap);
}

int count_by_any_format(const char *format) {
    int n = 0;
    say(format, &n);
    return tab[n]; // want: overruns
}

void printing_changes_nothing(void) {
    char word[16] = "abc", out[4];
    say("%s", word);
    strcpy(out, word); // want: safe
}
