/* What a finding and its notes say. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

struct record {
  char name[12];
  unsigned char *bytes;
};

int grid[4][3];
char line[16];

void stored_block(struct record *r) {
  r->bytes = malloc(16);
  for (int i = 0; r->bytes && i <= 16; i++)
    r->bytes[i] = 0; // want: possible-out-of-bounds "'r->bytes[i]' writes past the end of 'r->bytes' (16 unsigned chars): 'i' reaches 16" note "'r->bytes' is allocated here"
}

void rows(void) {
  grid[4][0] = 1; // want: out-of-bounds "'grid[4][0]' writes past the end of 'grid' (4 rows): the last index is 3"
}

void bytes_beside_elements(void) {
  wchar_t wide[4];
  wmemset(wide, 0, sizeof wide); // want: out-of-bounds "(4 wchar_t elements, 16 bytes): 'sizeof wide' is 16, so it writes 64 bytes"
}

char literal(void) {
  const char *text = "abc";
  return text[5]; // want: out-of-bounds "a string literal (4 chars): the last index is 3"
}

void no_terminator(void) {
  char tag[4] = {'R', 'I', 'F', 'F'};
  puts(tag); // want: out-of-bounds "'puts' reads past the end of 'tag' (4 chars): it has no terminator"
}

char *no_room(const char *text) {
  char *copy = malloc(strlen(text));
  return copy ? strcpy(copy, text) : NULL; // want: out-of-bounds "('strlen(text)' chars): it writes 'strlen(text) + 1' bytes"
}

int one_of_two(int wide) {
  int small[4] = {0}, large[20] = {0};
  int *p = wide ? large : small;
  return p[9]; // want: possible-out-of-bounds "'p[9]' can read past the end of 'small' (4 ints)" note "'p' points into 'small'"
}

void negative_length(const char *from) {
  int n;
  if (scanf("%d", &n) == 1 && n <= 16)
    memcpy(line, from, n); // want: unchecked-access "a negative length becomes huge" note "'n' is input from 'scanf'" note "nothing checks that 'n' is at least 0"
}

static void clear(int *cells, size_t count) {
  for (size_t i = 0; i < count; i++)
    cells[i] = 0;
}

void constant_argument(void) {
  int cells[6];
  clear(cells, sizeof cells); // want: out-of-bounds "'sizeof cells' is 24, so it reaches index 6" note "'cells[i]' does the write"
}

int main(int argc, char **argv) {
  return argv[3] != NULL; // want: unchecked-access "outside input decides its size" note "nothing checks that 'argc' is at least 3"
}

int wider_than_an_element(void) {
  _Alignas(int) char bytes[10] = {0};
  return *(int *)(bytes + 8); // want: out-of-bounds "(10 chars): it reads 4 bytes at offset 8"
}

static void reserve(struct record *r) { r->bytes = malloc(4); }

void stored_by_a_callee(void) {
  struct record r;
  reserve(&r);
  r.bytes[4] = 0; // want: out-of-bounds "past the end of 'r.bytes'"
}
