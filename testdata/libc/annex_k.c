/* The functions that end in _s as C's Annex K has them, and qsort_r as macOS has it. */
#include <stddef.h>

int strcpy_s(char *, size_t, const char *);
int strcat_s(char *, size_t, const char *);
int memcpy_s(void *, size_t, const void *, size_t);
int sprintf_s(char *, size_t, const char *, ...);
int scanf_s(const char *, ...);
int sscanf_s(const char *, const char *, ...);
size_t strnlen_s(const char *, size_t);
char *strtok_s(char *, size_t *, const char *, char **);
void qsort_r(void *, size_t, size_t, void *, int (*)(void *, const void *, const void *));
void set_constraint_handler_s(void (*)(const char *, void *, int));
char *strcpy(char *, const char *);
size_t strlen(const char *);

static int t[16];

void copies(const char *s) {
  char a[8], b[8];
  strcpy_s(a, sizeof a, s);          // want: safe-write
  strcat_s(a, sizeof a, "tail");     // want: safe
  strcpy(b, a);                      // want: safe
  sprintf_s(a, sizeof a, "%d", 1);   // want: safe
  a[strnlen_s(b, sizeof b - 1)] = 0; // want: safe
}

void wrong_size(const char *s) {
  char a[8];
  strcpy_s(a, 16, s); // want: bug
}

int failed_copy_clears(size_t n) {
  char to[4], from[8] = {1, 1, 1, 1};
  memcpy_s(to, sizeof to, from, n); // want: safe
  return t[to[0] - 1];              // want: overruns
}

int tokens(void) {
  char line[] = "a,b", *state = line;
  size_t left = sizeof line;
  strtok_s(NULL, &left, ",", &state);
  return t[strlen(line) - 3]; // want: overruns
}

static int violations;
static void count(const char *message, void *p, int code) { violations += 16; }

int handler_runs(void) {
  char a[2];
  set_constraint_handler_s(count);
  violations = 0;
  strcpy_s(a, sizeof a, "long");
  return t[violations]; // want: overruns
}

static int compare(void *calls, const void *a, const void *b) { return ++*(int *)calls; }

int context_comes_first(void) {
  int items[20] = {0}, calls = 0;
  qsort_r(items, 20, sizeof *items, &calls, compare); // want: safe
  return t[calls];                                    // want: overruns
}

void scans_word(void) {
  char word[8], copy[8], small[4];
  if (scanf_s("%s", word, sizeof word) != 1)
    return;
  strcpy(copy, word);  // want: safe
  strcpy(small, word); // want: unchecked-access
}

int scans_behind_count(void) {
  char c;
  int i = 0;
  scanf_s("%c%d", &c, (size_t)1, &i);
  return t[i]; // want: unchecked-access
}

static int place;
static void scan_place(const char *s) {
  char word[8];
  sscanf_s(s, "%s%d", word, sizeof word, &place);
}

int scans_in_callee(const char *s) {
  place = 0;
  scan_place(s);
  return t[place]; // want: overruns
}

void word_too_long(void) {
  char word[8];
  if (scanf_s("%s", word, sizeof word) == 0)
    t[16] = 0; // want: out-of-bounds
}
