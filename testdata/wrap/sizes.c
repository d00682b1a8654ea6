/* Wrap and truncation matter where they reach a size, an index or a guard of one. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint32_t next_word(void) {
  uint32_t word = 0;
  fread(&word, sizeof word, 1, stdin);
  return word;
}

void product(void) {
  uint32_t n = next_word();
  uint32_t bytes = n * 8; // want: size-overflow
  double *all = malloc(bytes);
  for (uint32_t i = 0; all && i < n; i++)
    all[i] = 0; // want: unproved
}

void checked_product(void) {
  uint32_t n = next_word();
  if (n > UINT32_MAX / 8)
    return;
  double *all = malloc(n * 8);
  for (uint32_t i = 0; all && i < n; i++)
    all[i] = 0; // want: safe
}

void plus_one(void) {
  uint32_t length = next_word();
  char *text = malloc(length + 1); // want: size-overflow
  if (text)
    text[length] = 0; // want: unproved
}

void sum_in_a_guard(const char *data) {
  char page[256];
  uint32_t start = next_word(), length = next_word();
  if (start + length <= sizeof page)    // want: size-overflow
    memcpy(page + start, data, length); // want: unproved
}

void truncated(void) {
  uint32_t length = next_word();
  uint16_t kept = length; // want: size-overflow
  char *text = malloc(kept);
  if (text)
    memset(text, 0, length); // want: unproved
}

void negative_length(const char *data) {
  char page[256];
  int length = next_word();
  if (length <= 256)
    memcpy(page, data, length); // want: bug
}

int hashed(void) {
  static int buckets[64];
  uint32_t hash = 5381;
  for (int c; (c = getchar()) != EOF;)
    hash = hash * 33 + c;
  return buckets[hash % 64]; // want: safe
}

int wraps_on_purpose(void) {
  static int history[256];
  uint8_t at = next_word();
  at += 200;
  return history[at]; // want: safe
}
