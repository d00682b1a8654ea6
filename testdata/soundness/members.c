/* A pointer into an array member stays bound to that array, whatever is selected through it. */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

struct slot { char *p; };
static struct { struct slot slots[2]; char *buf; } pool;
static char tiny[1];

static void put(void) {
  pool.buf[10] = 1; // want: overruns
}

static void fill(void) {
  struct slot *s = pool.slots;
  for (int i = 0; i <= 2; i++)
    s[i].p = tiny; // want: overruns
}

void member_walk(void) {
  if (!(pool.buf = malloc(64))) return;
  fill();
  put();
}

struct entry { int id; char name[4]; };
struct book { struct entry entries[2]; struct entry spare[2]; };

void inner_array(unsigned i) {
  struct book b;
  struct entry *e = b.entries;
  if (i < 4) e[i].name[0] = 0; // want: overruns
  if (i < 2) e[i].name[3] = 0; // want: safe
}

void inner_array_in_a_call(unsigned i) {
  struct book b;
  if (i < 4) strcpy(b.entries[i].name, "a"); // want: overruns
}

static void set(int *to) { *to = 1; } // want: overruns
void member_as_argument(unsigned i) {
  struct book b;
  if (i < 4) set(&b.entries[i].id);
}

static char *name_of(struct book *b, unsigned i) { return b->entries[i].name; }
void member_as_result(unsigned i) {
  struct book b;
  if (i < 4) name_of(&b, i)[0] = 0; // want: overruns
}

void member_or_null(unsigned i, int use) {
  struct book b;
  struct entry *e = use ? b.entries : NULL;
  if (e && i < 4) e[i].name[0] = 0; // want: overruns
}

int struct_around(void) {
  struct entry e = {0};
  char *name = e.name;
  return ((struct entry *)(name - offsetof(struct entry, name)))->id; // want: safe
}

static struct { char user[6], host[6]; } login;
static char *cursor = &login.user[0];
static char *moving = login.user;
static struct book shelf;
static struct book *whole = &shelf;

void login_spill(void) {
  cursor[6] = 'x'; // want: overruns
  cursor[5] = 0;   // want: safe
}

void move(void) { moving = login.user; }
void moving_spill(void) { moving[6] = 'x'; }      // want: overruns
int whole_struct(void) { return whole->spare[1].id; } // want: safe

struct packet { long before[2]; char data[]; };
struct halves { char first[8], second[4]; } halves;
extern struct book far_book;
extern struct tail { long before[2]; long last[8]; } far_tail;

void before_a_flexible_array(int i) {
  struct packet *p = malloc(sizeof *p + 4);
  if (p) p->data[(i & 3) - 1] = 0; // want: overruns
  if (p) p->data[i & 3] = 0;       // want: safe
}

long before_a_last_array(int i) { return far_tail.last[(i & 3) - 1]; } // want: overruns

int first_member(int c) {
  char *p = c ? halves.first : halves.first + 1;
  return p[8]; // want: overruns
}

void first_member_elsewhere(void) {
  for (int i = 0; i <= 2; i++) (far_book.entries + i)->id = 1; // want: overruns
}

static void clear(char *p, int n) { memset(p, 0, n); }
#define CLEAR(s) clear((char *)&s, sizeof s)
void whole_struct_in_a_macro(void) { CLEAR(halves); }

struct thirds { char first[3], after[4]; } thirds;
void into_the_first_member(int c) {
  char *p = c ? thirds.first : thirds.first + 1;
  p[2] = 2; // want: overruns
}

extern struct book other_book;
char before_a_last_member(void) {
  struct entry *first = other_book.spare, *e = first - 1;
  char *p = e->name;
  return *p; // want: overruns
}

/* The same holds of a row, and of an array in a union. */

void rows(int i) {
  char names[4][8], *row = names[i & 3];
  row[7] = 0;                         // want: safe
  row[8 * (i == 0)] = 0;              // want: overruns
  *(names[1] + 9) = 0;                // want: overruns
  strcpy(names[i & 1], "0123456789"); // want: overruns
}

static void rows_of_any_length(int n, char m[n][n]) {
  for (int j = 0; j < n; j++) m[0][j] = 0;  // want: safe
  for (int j = 0; j <= n; j++) m[0][j] = 0; // want: overruns
}

void square(void) {
  char m[4][4];
  rows_of_any_length(4, m);
}

void in_a_union(void) {
  struct { int k; union { char a[4]; int l; } u; int z[4]; } m;
  strcpy(m.u.a, "hello world"); // want: overruns
}

void larger_struct_over_a_member(void) {
  struct { int k; char a[8]; int z[8]; } m;
  struct { long x, y; } *over = (void *)m.a;
  over->x = 0; // want: safe
  over->y = 0; // want: overruns
}

struct record { int k; char name[4]; };

void last_array_of_a_member(void) {
  struct { struct record first; int after[3]; } *whole = malloc(sizeof *whole);
  struct record *r = &whole->first;
  for (int i = 0; i <= 4; i++) r->name[i] = 0; // want: overruns
}

void last_array_of_an_element(int i) {
  struct record *all = malloc(100);
  strcpy(all[i & 3].name, "hello"); // want: overruns
}

static struct record *first_of(void *whole) { return whole; }

void last_array_of_a_cast(void) {
  struct record *r = first_of(malloc(20));
  r->name[4] = 0; // want: overruns
}

void single_element_in_an_array(void) {
  struct { int k, n[1]; } all[4], *one = &all[1];
  one->n[1] = 0; // want: overruns
}

void whole_rows(void) {
  int m[4][8];
  memset(&m[0][0], 0, sizeof m);        // want: safe
  memmove(m[0], m[1], 3 * sizeof m[0]); // want: safe
  memset(m[0], 0, 40);                  // want: unknown
}

static char grid[4][8], *second_row = grid[1], (*all_rows)[8] = grid;

void row_in_an_initialiser(void) {
  all_rows[3][7] = 0; // want: safe
  second_row[9] = 0;  // want: overruns
}
