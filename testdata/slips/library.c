// Kinds of overrun that maintainers fixed in real projects, retold. No caller in this file gives a size away.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// A struct holds bytes, a size and a cursor; one read lacks the guard that the others have.
struct reader { const char *bytes; size_t size, at; };

int list_number_bad(struct reader *r) {
  while (r->at < r->size && r->bytes[r->at] >= '0' && r->bytes[r->at] <= '9')
    r->at++;
  return r->bytes[r->at] == ')'; // want: bug
}

int list_number_ok(struct reader *r) {
  while (r->at < r->size && r->bytes[r->at] >= '0' && r->bytes[r->at] <= '9')
    r->at++;
  return r->at < r->size && r->bytes[r->at] == ')';
}

// A buffer comes with its length or end; the guard covers less than the access.
int count_crlf_bad(const char *text, int length) {
  int pairs = 0;
  for (int k = 0; k < length; k++)
    if (text[k] == '\r')
      pairs += text[k + 1] == '\n'; // want: bug
  return pairs;
}

int count_crlf_ok(const char *text, int length) {
  int pairs = 0;
  for (int k = 0; k < length; k++)
    if (text[k] == '\r' && k + 1 < length)
      pairs += text[k + 1] == '\n';
  return pairs;
}

// A scan steps over a byte that may be the terminator.
size_t visible_width_bad(const char *s) {
  size_t width = 0;
  for (; *s; width++) // want: bug
    s += *s == '^' ? 2 : 1;
  return width;
}

size_t visible_width_ok(const char *s) {
  size_t width = 0;
  for (; *s; width++)
    s += *s == '^' && s[1] ? 2 : 1;
  return width;
}

// A struct's count is used as an index, or a move takes one element too many.
struct queue { long *jobs; size_t used; };

int cancel_bad(struct queue *q, size_t which) {
  if (which >= q->used)
    return -1;
  memmove(q->jobs + which, q->jobs + which + 1, (q->used - which) * sizeof *q->jobs); // want: bug
  q->used--;
  return 0;
}

int cancel_ok(struct queue *q, size_t which) {
  if (which >= q->used)
    return -1;
  memmove(q->jobs + which, q->jobs + which + 1, (q->used - which - 1) * sizeof *q->jobs);
  q->used--;
  return 0;
}

// The last element is taken of something that may be empty.
int whole_line_bad(FILE *in, char *room, int size) {
  if (!fgets(room, size, in))
    return 0;
  size_t got = strlen(room);
  return room[got - 1] == '\n'; // want: bug
}

int whole_line_ok(FILE *in, char *room, int size) {
  if (!fgets(room, size, in))
    return 0;
  size_t got = strlen(room);
  return got > 0 && room[got - 1] == '\n';
}

// "What is left" is a difference that goes below zero and becomes a huge size.
int join_ids_bad(char *out, size_t room, const int *ids, int count) {
  size_t used = 0;
  for (int k = 0; k < count; k++)
    used += snprintf(out + used, room - used, "%d;", ids[k]); // want: bug
  return used < room;
}

int join_ids_ok(char *out, size_t room, const int *ids, int count) {
  size_t used = 0;
  for (int k = 0; k < count && used < room; k++)
    used += snprintf(out + used, room - used, "%d;", ids[k]);
  return used < room;
}

// A block sized from string lengths is shorter than the pieces put into it.
struct host { const char *name; const char **labels; int depth; };

char *bracketed_bad(const struct host *h) {
  size_t need = strlen(h->name) + 2;
  for (int k = 0; k < h->depth; k++)
    need += strlen(h->labels[k]);
  char *text = malloc(need);
  if (!text)
    return NULL;
  strcpy(text, "[");
  strcat(text, h->name);
  for (int k = 0; k < h->depth; k++)
    strcat(text, h->labels[k]);
  return strcat(text, "]"); // want: bug
}

char *bracketed_ok(const struct host *h) {
  size_t need = strlen(h->name) + 3;
  for (int k = 0; k < h->depth; k++)
    need += strlen(h->labels[k]);
  char *text = malloc(need);
  if (!text)
    return NULL;
  strcpy(text, "[");
  strcat(text, h->name);
  for (int k = 0; k < h->depth; k++)
    strcat(text, h->labels[k]);
  return strcat(text, "]");
}

// A counter fills a fixed array for as long as the caller's data lasts, and nothing tests it.
int digit_sum_bad(const char *text) {
  char digits[24] = {0};
  int kept = 0;
  for (; *text; text++)
    if (*text != '-')
      digits[kept++] = *text; // want: bug
  return digits[0] + digits[1] + kept;
}

int digit_sum_ok(const char *text) {
  char digits[24] = {0};
  int kept = 0;
  for (; *text && kept < 24; text++)
    if (*text != '-')
      digits[kept++] = *text;
  return digits[0] + digits[1] + kept;
}

// A string is stored without its terminator in one function and read in another.
struct ticket { char owner[16]; };

void assign_bad(struct ticket *t, const char *who) {
  strncpy(t->owner, who, sizeof t->owner); // want: bug
}

void assign_ok(struct ticket *t, const char *who) {
  strncpy(t->owner, who, sizeof t->owner);
  t->owner[sizeof t->owner - 1] = 0;
}

size_t owner_length(const struct ticket *t) { return strlen(t->owner); }

// %f of a double that nothing bounds goes into a small buffer.
struct gauge { double level; };

int show_level_bad(const struct gauge *g) {
  char text[48];
  sprintf(text, "%.1f", g->level); // want: bug
  return text[0];
}

int show_level_ok(const struct gauge *g) {
  char text[48];
  sprintf(text, g->level < 1e30 && g->level > -1e30 ? "%.1f" : "%.1e", g->level);
  return text[0];
}

// The room is checked for a count, but an unrolled do-while runs once even for less.
int pad_bad(uint8_t *to, uint8_t *limit, int count) {
  if (count < 1 || count > limit - to)
    return -1;
  do {
    to[0] = to[1] = 0; // want: bug
    to += 2;
  } while ((count -= 2) > 1);
  return count;
}

int pad_ok(uint8_t *to, uint8_t *limit, int count) {
  if (count < 1 || count > limit - to)
    return -1;
  for (; count > 1; count -= 2, to += 2)
    to[0] = to[1] = 0;
  return count;
}
