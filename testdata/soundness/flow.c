/* Bounds that hold in the whole file must count every way that a value gets into a cell or a parameter. */
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int t[10];
int number(void);
void keep(void *);

static struct { int k; } by_memset;
void small_by_memset(void) { by_memset.k = 1; }
void fill(int c) { memset(&by_memset, c, sizeof by_memset); }
int use_by_memset(void) { return t[by_memset.k]; } // want: overruns

static int by_half;
void small_by_half(void) { by_half = 1; }
void set_half(short v) { ((short *)&by_half)[1] = v & 1; }
int use_by_half(void) { return t[by_half]; } // want: overruns

static union { int k; float f; } punned;
void small_punned(void) { punned.k = 1; }
void set_float(void) { punned.f = 1; }
int use_punned(void) { return t[punned.k]; } // want: overruns

static struct couple { int small, large; } couple;
void set_couple(int v) { couple.small = 1, couple.large = v; }
void shift_couple(void) { memmove(&couple, &couple.large, sizeof(int)); }
int use_couple(void) { return t[couple.small]; } // want: overruns

static struct couple walked;
void walk(int v) {
  walked.small = 1;
  for (int *p = &walked.large; p >= (int *)&walked; p--)
    *p = v;
}
int use_walked(void) { return t[walked.small]; } // want: overruns

static struct couple stepped;
void step_back(int v) {
  stepped.small = 1;
  *(int *)((uintptr_t)&stepped.large - sizeof(int)) = v;
}
int use_stepped(void) { return t[stepped.small]; } // want: overruns

static int counted;
void count(void) { __atomic_fetch_add(&counted, 1, __ATOMIC_RELAXED); }
int use_counted(void) { return t[counted]; } // want: overruns

static int exchanged;
void exchange(int v) { __sync_val_compare_and_swap(&exchanged, 0, v); }
int use_exchanged(void) { return t[exchanged]; } // want: overruns

static int assembled;
void assemble(void) { __asm__("" : "=m"(assembled)); }
int use_assembled(void) { return t[assembled]; } // want: overruns

static int scanned;
void scan(const char *s) { sscanf(s, "%d", &scanned); }
int use_scanned(void) { return t[scanned]; } // want: overruns

static int scanned_by_list;
static void scan_list(const char *s, ...) {
  va_list list;
  va_start(list, s);
  vsscanf(s, "%d", list);
  va_end(list);
}
void scan_by_list(const char *s) { scan_list(s, &scanned_by_list); }
int use_scanned_by_list(void) { return t[scanned_by_list]; } // want: overruns

static int returned;
int *address_of_returned(void) { return &returned; }
int use_returned(void) { return t[returned]; } // want: overruns

static int handed_out;
void hand_out(int **out) { *out = &handed_out; }
int use_handed_out(void) { return t[handed_out]; } // want: overruns

static int printed;
void print_address(char *to) { sprintf(to, "%p", (void *)&printed); }
void by_printed_address(const char *from, int v) {
  void *p;
  sscanf(from, "%p", &p);
  *(int *)p = v;
}
int use_printed(void) { return t[printed]; } // want: overruns

static int copied_bytewise;
void copy_bytes(int v) {
  int *from = &copied_bytewise, *to;
  for (size_t i = 0; i < sizeof to; i++)
    ((char *)&to)[i] = ((char *)&from)[i];
  *to = v;
}
int use_copied_bytewise(void) { return t[copied_bytewise]; } // want: overruns

static struct couple by_value;
static struct couple make(int v) { return (struct couple){v, 1}; }
void assign(int v) { by_value.small = 1, by_value = make(v); }
int use_by_value(void) { return t[by_value.small]; } // want: overruns

static int sorted[2];
static int order(const void *a, const void *b) { return number(); }
void sort(int v) {
  sorted[0] = 1, sorted[1] = v;
  qsort(sorted, 2, sizeof(int), order);
}
int use_sorted(void) { return t[sorted[0]]; } // want: overruns

static struct couple swapped;
void sort_members(int v) {
  swapped.small = 1, swapped.large = v;
  qsort(&swapped, 2, sizeof(int), order);
}
int use_swapped(void) { return t[swapped.small]; } // want: overruns

static struct { unsigned char low : 4, high : 4; } nibbles;
void set_nibbles(void) { nibbles.low = 1, nibbles.high = 1; }
int use_nibbles(void) { return t[*(unsigned char *)&nibbles]; } // want: overruns

static struct couple *grown;
void grow(size_t n) {
  grown = realloc(grown, n * sizeof *grown + sizeof *grown);
  grown[0].small = 1;
}
int use_grown(size_t n) {
  int k = grown[n].small;
  return t[k]; // want: overruns
}

static char *shrunk;
void allocate_shrunk(void) { shrunk = malloc(8); }
void shrink(void) { shrunk = realloc(shrunk, 2); }
int use_shrunk(void) { return shrunk[7]; } // want: overruns

static char *cursor;
static char line[8];
void rewind_cursor(void) { cursor = line; }
void advance_cursor(void) { cursor++; }
int use_cursor(void) { return *cursor; } // want: overruns

static char *parsed_end;
void parse(void) {
  parsed_end = line;
  strtol(line, &parsed_end, 10);
}
int use_parsed_end(void) { return parsed_end[7]; } // want: overruns

static union { char *p; uintptr_t n; } tagged;
void set_tagged(void) { tagged.p = line; }
void bump_tagged(void) { tagged.n += 8; }
int use_tagged(void) { return *tagged.p; } // want: overruns

static int signed_cell;
void set_signed_cell(unsigned v) {
  if (v > 3000000000u)
    signed_cell = v;
}
int use_signed_cell(void) { return signed_cell < 10 ? t[signed_cell] : 0; } // want: overruns

static unsigned char low_byte(void) {
  int v = number();
  if (v < 300 || v > 310)
    abort();
  return v;
}
static int after_truncation;
void set_after_truncation(void) { after_truncation = low_byte(); }
int use_after_truncation(void) { return t[after_truncation]; } // want: overruns

static long long huge;
void set_huge(int which) { huge = which ? INT64_MAX : 0; }
int use_huge(void) { return t[huge >> 58]; } // want: overruns

static unsigned long long beyond;
void set_beyond(int which) { beyond = which ? UINT64_MAX : UINT64_MAX / 2; }
int use_beyond(void) { return beyond >= UINT64_MAX / 2 ? t[beyond - UINT64_MAX / 2] : 0; } // want: overruns

static _Thread_local int per_thread;
void set_per_thread(int v) { per_thread = v; }
int use_per_thread(void) { return t[per_thread]; } // want: overruns

__attribute__((used)) static int for_assembly;
int use_for_assembly(void) { return t[for_assembly]; } // want: overruns

__attribute__((section("table"))) static int in_a_section;
int use_in_a_section(void) { return t[in_a_section]; } // want: overruns

static const volatile int patched;
int use_patched(void) { return t[patched]; } // want: overruns

static int vectorised[4];
typedef int four __attribute__((vector_size(16), aligned(4)));
void store_vector(four v) { *(four *)vectorised = v; }
int use_vectorised(void) { return t[vectorised[3]]; } // want: overruns

static struct { char name[4]; int k; } overlaid;
void read_overlaid(FILE *f) { fread(overlaid.name - 0, 1, 4, f), fread(&overlaid, sizeof overlaid, 1, f); }
int use_overlaid(void) { return t[overlaid.k]; } // want: overruns

struct link { struct link *next; };
static struct item { int k; struct link link; } item;
void publish_member(void) { keep(&item.link); }
int use_item(void) { return t[item.k]; } // want: overruns

static int with_initial[3] = {1, 2, 30};
void set_with_initial(void) { with_initial[0] = 3; }
int use_with_initial(unsigned i) {
  int k = with_initial[i % 3];
  return t[k]; // want: overruns
}

static char text_cell[4] = "\1\2A";
void set_text_cell(void) { text_cell[0] = 3; }
int use_text_cell(unsigned i) {
  int k = text_cell[i % 4];
  return t[k]; // want: overruns
}

static int unset[3] = {1, 1};
void set_unset(void) { unset[0] = 1; }
int use_unset(unsigned i) {
  int k = unset[i % 3];
  return t[k - 1]; // want: overruns
}

static struct couple cleared = {1, 1};
void clear(void) { memset(&cleared, 0, sizeof cleared); }
int use_cleared(void) { return t[cleared.small - 1]; } // want: overruns

int chance(void);
static int itself(int a) { return a; }

int counter_through_a_call(int n, char *q) {
  static char small[8];
  int i, w = 0;
  for (i = 0; i < n; i++) {}
  q[itself(i)] = 0;
  if (chance()) w = i;
  return small[w]; // want: overruns
}
