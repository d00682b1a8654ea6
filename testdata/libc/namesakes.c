/* Functions that differ from others of the same name, as Microsoft's do from those of Annex K. */
#include <stdarg.h>
#include <stddef.h>

struct tm { int tm_sec, rest[8]; };
char *strtok_s(char *, const char *, char **);
int vsnprintf_s(char *, size_t, size_t, const char *, va_list);
int strncpy_s(char *, size_t, const char *, size_t);
int localtime_s(struct tm *, const long long *);
void qsort_s(void *, size_t, size_t, int (*)(void *, const void *, const void *), void *);
char *strcpy(char *, const char *);
void eeprom_read_block(unsigned address, char *to, unsigned n);

static int t[16];

void token(void) {
  char line[] = "a,b", *state;
  char *word = strtok_s(line, ",", &state); // want: safe
  if (word)
    *word = 'x'; // want: safe
}

void truncated(const char *s, va_list ap) {
  char a[8], b[8];
  strncpy_s(a, sizeof a, s, (size_t)-1);         // want: safe-write
  vsnprintf_s(a, sizeof a, (size_t)-1, "%d", ap); // want: safe
  strcpy(b, a);                                  // want: safe
}

int result_comes_first(long long when) {
  struct tm now = {0};
  localtime_s(&now, &when);
  return t[now.tm_sec]; // want: overruns
}

static int compare(void *calls, const void *a, const void *b) { return ++*(int *)calls; }

int context_comes_first(void) {
  int items[20] = {0}, calls = 0;
  qsort_s(items, 20, sizeof *items, compare, &calls); // want: safe
  return t[calls];                                    // want: overruns
}

int not_the_function_of_avr(void) {
  char k = 0;
  eeprom_read_block(0, &k, 1); // want: no-access
  return t[k];                 // want: overruns
}
