/* A loop or a guard lets a bad value through. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SLOTS 12
#define AT(array, i) ((array)[i])

int slots[SLOTS];
long marks[20];
char title[24];

void inclusive(void) {
  for (int i = 0; i <= SLOTS; i++)
    slots[i] += 1;
}

void inclusive_mirrored(void) {
  for (int i = 0; 20 >= i; i++)
    marks[i] = 0;
}

void inclusive_pointer(void) {
  for (long *p = marks; p <= marks + 20; p++)
    *p = 0;
}

void inclusive_while(size_t count) {
  short *levels = calloc(count, sizeof *levels);
  size_t i = 0;
  if (!levels)
    return;
  while (i <= count)
    levels[i++] = 1;
  free(levels);
}

void through_macro(void) {
  for (int i = 0; i <= SLOTS; i++)
    AT(slots, i) = 0;
}

void bytes_for_elements(void) {
  for (size_t i = 0; i < sizeof marks; i++)
    marks[i] = 0;
}

void other_arrays_length(void) {
  for (int i = 0; i < 20; i++)
    slots[i] = 0;
}

void looks_ahead(void) {
  for (int i = 0; i < SLOTS; i++)
    slots[i] = slots[i + 1];
}

void looks_back(void) {
  for (int i = 0; i < SLOTS; i++)
    slots[i] -= slots[i - 1];
}

void starts_at_length(void) {
  for (int i = SLOTS; i >= 0; i--)
    slots[i] = i;
}

void never_below_zero(void) {
  for (unsigned i = SLOTS - 1; i >= 0; i--)
    slots[i] = 0;
}

int guard_admits_length(int i) {
  if (i < 0 || i > SLOTS)
    return -1;
  return slots[i];
}

int guard_admits_length_and_negatives(void) {
  int i;
  if (scanf("%d", &i) != 1 || i > SLOTS)
    return -1;
  return slots[i];
}

int rejects_only_high(void) {
  int i;
  if (scanf("%d", &i) != 1 || i >= SLOTS)
    return -1;
  return slots[i];
}

void admits_all_low(void) {
  int i;
  if (scanf("%d", &i) == 1 && i < SLOTS)
    slots[i] = 1;
}

long rejects_only_low(void) {
  int i;
  if (scanf("%d", &i) != 1 || i < 0)
    return -1;
  return marks[i];
}

int limit_too_wide(void) {
  unsigned i;
  if (scanf("%u", &i) != 1 || i > 99)
    return -1;
  return slots[i];
}

void input_ends_loop(void) {
  int n;
  if (scanf("%d", &n) != 1)
    return;
  for (int i = 0; i < n; i++)
    slots[i] = i;
}

void no_room_for_terminator(const char *text) {
  if (strlen(text) > sizeof title)
    return;
  strcpy(title, text);
}

static void fill(int *cells, int count) {
  for (int i = 0; i <= count; i++)
    cells[i] = 0;
}

void cause_in_callee(void) { fill(slots, SLOTS); }

int modulus_too_large(void) { return slots[rand() % 13]; }

void plain_char_as_index(void) {
  static int seen[256];
  char word[16];
  if (!fgets(word, sizeof word, stdin))
    return;
  for (int i = 0; word[i]; i++)
    seen[(int)word[i]]++;
}

void fills_all_of_it(void) {
  int c;
  size_t used = 0;
  while ((c = getchar()) != EOF && used < sizeof title)
    title[used++] = c;
  title[used] = '\0';
}

unsigned char words[64];

void long_steps(int start, int length) {
  if (start < 0 || start + length > 64)
    return;
  for (int i = start; i < start + length; i += 2)
    words[i + 1] = 0;
}

void wide_store(unsigned at, unsigned value) {
  if (at > sizeof words)
    return;
  *(unsigned *)(words + at) = value;
}
