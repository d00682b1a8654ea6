/* No fix cuts a comparison or a sum short, or lets a bad value pass a test. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

uint8_t secret[16], frame[32], allowed[8];
volatile unsigned head;

void send(const void *data, unsigned length);

static unsigned ask(void) {
  unsigned value;
  return scanf("%u", &value) == 1 ? value : 0;
}

bool constant_comparison(const uint8_t *token) { return memcmp(secret, token, 32) == 0; }

bool comparing_loop(const uint8_t *token) {
  unsigned n = ask() % 18;
  for (unsigned i = 0; i < n; i++)
    if (secret[i] != token[i])
      return false;
  return true;
}

bool constant_comparing_loop(const uint8_t *token) {
  for (int i = 0; i < 32; i++)
    if (secret[i] != token[i])
      return false;
  return true;
}

uint8_t zero_means_equal(const uint8_t *token) {
  unsigned n = ask();
  uint8_t difference = 0;
  for (unsigned i = 0; i < n; i++)
    difference |= secret[i] ^ token[i];
  return difference;
}

int summing_loop(uint8_t *out) {
  unsigned n = ask();
  uint8_t total = 0;
  for (unsigned i = 0; i < n; i++)
    total += frame[i];
  *out = total;
  return 0;
}

void sum_with_no_way_to_fail(uint8_t *out) {
  unsigned n = ask();
  *out = 0;
  for (unsigned i = 0; i < n; i++)
    *out ^= frame[i];
}

int stores_the_checksum(uint8_t crc) {
  unsigned n = ask();
  frame[n] = crc;
  send(frame, n + 1);
  return 0;
}

int copy_loop(const uint8_t *data) {
  unsigned n = ask();
  for (unsigned i = 0; i < n; i++)
    frame[i] = data[i];
  send(frame, n);
  return 0;
}

int rejecting_test(const uint8_t *token, int locked) {
  unsigned n = ask();
  if (locked && memcmp(secret, token, n) != 0)
    return -1;
  return 0;
}

int accepting_test(int admin) {
  unsigned user = ask();
  if (admin || allowed[user])
    puts("welcome");
  return 0;
}

void loop_must_end(int busy) {
  unsigned i = ask();
  while (busy-- > 0 || frame[i])
    puts("waiting");
}

int guard_reports_success(const uint8_t *data) {
  int n = (int)ask();
  if (n <= 0)
    return 0;
  memcpy(frame, data, n);
  return 0;
}

void consumes_input(void) {
  unsigned at = ask();
  frame[at] = getchar();
}

uint8_t read_once(void) {
  return allowed[head & 15];
}
