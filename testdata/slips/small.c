/* Small slips of the kinds that the mutation benchmark makes. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void unseen(void);
int number(void);

struct node { int start, length; struct node *next; };
struct { struct node *head, *end; } list;
void short_node_on_either_path(void) {
  if (!list.head)
    list.end = list.head = malloc(sizeof(struct node *));
  else
    list.end = list.end->next = malloc(sizeof(struct node));
  list.end->next = NULL; // want: bug
}

struct cell { int sites; int *at; };
void count_is_read_again_after_a_call(struct cell *c) {
  int *at = malloc(c->sites * sizeof *at);
  for (int site = 1; site <= c->sites; site++) {
    at[site] = 0; // want: bug
    unseen();
  }
}

void block_is_kept_in_a_member(struct cell *c, int n) {
  c->at = malloc(n * sizeof *c->at);
  for (int i = 0; i <= n; i++)
    c->at[i] = number(); // want: bug
}

struct stack { int depth; int now[3][2], saved[8][3][2]; };
void inner_row_of_a_member(struct stack *s) {
  for (int i = 0; i < 3; i++)
    for (int j = 0; j <= 2; j++)
      s->now[i][j] = 0; // want: bug
}

static char token[16];
void terminator_after_a_guarded_walk(void) {
  char *p = token;
  while (number())
    if (p < token + 16)
      *p++ = 'a';
  *p = 0; // want: bug
}

void terminator_after_a_guarded_count(void) {
  char word[16];
  int n = 0;
  for (int c; (c = getchar()) > ' ';)
    if (n < 16)
      word[n++] = c;
  word[n] = 0; // want: bug
}

void sentinel_after_a_walk(const int *from, int count) {
  int *all = malloc(count * sizeof *all), *to = all;
  for (const int *end = from + count; from < end; from++)
    *to++ = *from;
  *to = 0; // want: bug
}

int clamp_lacks_its_top(double x) {
  static const int map[36];
  int i = x;
  if (i < 0)
    i = 0;
  if (i > 36)
    i = 36;
  return map[i]; // want: bug
}

static void digits_of(int value, int digits, char *out) {
  out[digits] = 0;
  while (digits--)
    out[digits] = '0' + value % 10, value /= 10;
}
void no_room_for_the_terminator(int value) {
  char text[2];
  digits_of(value, 2, text); // want: bug
}

static int slots[8], used;
void counter_in_a_global(int value) {
  if (used > 8)
    return;
  slots[used++] = value; // want: bug
}

void grows_one_too_late(int size) {
  char *text = malloc(size);
  for (int length = 0; number(); length++) {
    if (length > size)
      text = realloc(text, size *= 2);
    text[length] = 0; // want: bug
  }
}

int main(int argc, char **argv) {
  for (int i = 1; i <= argc + 1; i++)
    puts(argv[i]); // want: bug
}
