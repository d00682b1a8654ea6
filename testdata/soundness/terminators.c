/* Each array is given whole strings in one place, and loses its terminator in another. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>

int number(void);

static char filled[4];
void set_filled(void) { strcpy(filled, "a"), memset(filled, 'x', sizeof filled); }
int use_filled(void) { return puts(filled); } // want: overruns

static char cut[4];
void set_cut(const char *s) { strcpy(cut, "a"), strncpy(cut, s, sizeof cut); }
int use_cut(void) { return puts(cut); } // want: overruns

static char tail[4] = "abc";
void set_tail(void) { tail[3] = 'd'; }
int use_tail(void) { return puts(tail); } // want: overruns

static char exact[4] = "abcd";
void set_exact(void) { strcpy(exact, "a"); }
int use_exact(void) { return puts(exact); } // want: overruns

static char between[4];
int use_between(void) { return puts(between); } // want: overruns
void set_between(const char *s) {
  memcpy(between, s, 4);
  use_between();
  between[3] = 0;
}

static char unfinished[4];
void set_unfinished(const char *s) {
  memcpy(unfinished, s, 4);
  if (number())
    unfinished[3] = 0;
}
int use_unfinished(void) { return puts(unfinished); } // want: overruns

static char early[8];
void set_early(const char *s) { memcpy(early, s, 8), early[2] = 0; }
int use_early(void) { return puts(early + 4); } // want: overruns

static char rewritten[8];
void set_rewritten(const char *s) { memcpy(rewritten, s, 8), rewritten[2] = 0; }
void patch_rewritten(void) { rewritten[2] = 'x'; }
int use_rewritten(void) { return puts(rewritten); } // want: overruns

static char at_the_end[4];
void set_at_the_end(void) { strcpy(at_the_end, "abc"); }
int use_at_the_end(void) { return puts(at_the_end + (number() & 4)); } // want: overruns

static char before[4];
void set_before(void) { strcpy(before, "abc"); }
int use_before(void) { return puts(before - (number() & 1)); } // want: overruns

static struct { char name[4], more[4]; } member;
void set_member(const char *s) { snprintf((char *)&member, sizeof member, "%s", s); }
int use_member(void) { return puts(member.name); } // want: overruns

static struct { char name[4]; int k; } beside;
void set_beside(void) { memcpy(&beside, "abcdefg", 8); }
int use_beside(void) { return puts(beside.name); } // want: overruns

static char as_a_number[4];
void set_as_a_number(void) { *(int *)as_a_number = 0x61626364; }
int use_as_a_number(void) { return puts(as_a_number); } // want: overruns

static char scanned[4];
void set_scanned(void) { scanf("%4c", scanned); }
int use_scanned(void) { return puts(scanned); } // want: overruns

static char linked[4];
void set_linked(void) { readlink("x", linked, 4); }
int use_linked(void) { return puts(linked); } // want: overruns

static char low_byte[2] = "a";
void set_low_byte(int c) { low_byte[1] = c & 0x101; }
int use_low_byte(void) { return puts(low_byte); } // want: overruns

static wchar_t wide[2];
void set_wide(void) { strcpy((char *)wide, "abcdefg"); }
int use_wide(void) { return wcslen(wide); } // want: overruns

static char *fresh;
void make_fresh(void) { fresh = malloc(4); }
void set_fresh(void) { strcpy(fresh, "a"); }
int use_fresh(void) { return puts(fresh); } // want: overruns

static char *shrunk;
void make_shrunk(void) { shrunk = strdup("abcdefg"); }
void shrink(void) { shrunk = realloc(shrunk, 2); }
int use_shrunk(void) { return puts(shrunk); } // want: overruns

static char *past;
void make_past(void) { past = strdup("abc"); }
void step_past(void) { past += strlen(past) + 1; }
int use_past(void) { return puts(past); } // want: overruns

static char *spare;
void make_spare(void) {
  char *p = malloc(8);
  strcpy(p, "a");
  spare = p + 4;
}
int use_spare(void) { return puts(spare); } // want: overruns

static char *empty;
void make_empty(size_t n) { empty = calloc(n, 1); }
int use_empty(void) { return puts(empty); } // want: overruns

static char *joined;
void make_joined(void) { joined = strdup("abc"); }
void join(void) { joined[strlen(joined)] = '/'; }
int use_joined(void) { return puts(joined); } // want: overruns

static char *moved;
void make_moved(void) { moved = strdup("abc"); }
void move(void) { memmove(moved + 1, moved, 3); }
int use_moved(void) { return puts(moved); } // want: overruns

static char *sorted;
static int order(const void *a, const void *b) { return number(); }
void make_sorted(void) { sorted = strdup("abc"), qsort(sorted, 4, 1, order); }
int use_sorted(void) { return puts(sorted + 3); } // want: overruns

static char *handed;
void unseen(char *);
void make_handed(void) { unseen(handed = strdup("abc")); }
int use_handed(void) { return puts(handed); } // want: overruns

static const char *names[2] = {"a", "b"};
static const char tag[4] = "RIFF";
void set_names(void) { names[1] = tag; }
int use_names(void) { return puts(names[number() & 1]); } // want: overruns

static char *failed;
void make_failed(FILE *f) {
  char *p = malloc(4);
  fgets(p, 4, f);
  failed = p;
}
int use_failed(void) { return puts(failed); } // want: overruns

static char *unprinted;
void make_unprinted(size_t n) {
  char *p = malloc(4);
  snprintf(p, n & 3, "a");
  unprinted = p;
}
int use_unprinted(void) { return puts(unprinted); } // want: overruns

static int print_local(const char *s) { return puts(s); } // want: overruns
int use_local(void) {
  char text[4];
  if (number())
    strcpy(text, "a");
  return print_local(text);
}

static char *grown;
void make_grown(void) { grown = strdup("a"); }
void grow(void) { grown = realloc(grown, 8), grown[1] = 'b'; }
int use_grown(void) { return puts(grown); } // want: overruns

static char source[8], target[4];
void set_source(void) { strcpy(source, "abcdefg"); }
void use_source(void) { strcpy(target, source); } // want: overruns
