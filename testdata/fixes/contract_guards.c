// Buffers whose size is in a sibling: a guard is missing, comes too late, or covers too little.
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define __counted_by(n)
struct lexer { const char *text; size_t length, pos; };

void skip_spaces(struct lexer *lx) {
  while (lx->pos < lx->length && lx->text[lx->pos] == ' ')
    lx->pos++;
}

int closes(struct lexer *lx) { // runs: struct lexer l = {text, n, 0}; out = closes(&l)
  while (lx->pos < lx->length && lx->text[lx->pos] == 'a')
    lx->pos++;
  return lx->text[lx->pos] == ',';
}

int expect_comma(struct lexer *lx) { // runs: struct lexer l = {text, n, 0}; out = expect_comma(&l)
  while (lx->pos < lx->length && lx->text[lx->pos] == ' ')
    lx->pos++;
  if (lx->text[lx->pos] != ',')
    return -1;
  lx->pos++;
  return 0;
}

int kind_of_next(struct lexer *lx) { // runs: struct lexer l = {text, n, 0}; out = kind_of_next(&l)
  int kind = 0;
  while (lx->pos < lx->length && lx->text[lx->pos] == ' ')
    lx->pos++;
  if (lx->text[lx->pos] == ',')
    kind = 1;
  else if (lx->text[lx->pos] == 'a')
    kind = 2;
  return kind;
}

void skip_word(struct lexer *lx) { // runs: struct lexer l = {text, n, 0}; skip_word(&l); out = l.pos
  while (lx->text[lx->pos] != ' ' && lx->pos < lx->length)
    lx->pos++;
}

const char *late_test(const char *p, const char *end) { // runs: out = late_test(text, text + n) - text
  while ((*p == ' ' || *p == ',') && p != end)
    ++p;
  return p;
}

size_t late_index(const char *__counted_by(len) buf, size_t len) { // runs: out = late_index(text, n)
  size_t i;
  for (i = 0; buf[i] != ',' && len > i; i++) {
  }
  return i;
}

long inclusive(const char *buf, size_t len) { // runs: out = inclusive(text, n)
  long sum = 0;
  for (size_t i = 0; i <= len; i++)
    sum += buf[i];
  return sum;
}

int header(const uint8_t *buf, size_t len) { // runs: out = header(bytes, n)
  if (len < 2)
    return -1;
  int kind = buf[0] + buf[1];
  int size = buf[2] << 8 | buf[3];
  return kind + size;
}

// Short messages of the other kinds are right, so the first guard must stay.
int optional_field(const uint8_t *buf, size_t len) { // runs: out = optional_field(bytes, n)
  if (len < 1)
    return -1;
  if (buf[0] == 'a')
    return buf[1] << 8 | buf[2];
  return 0;
}

int stepped(const uint8_t *p, const uint8_t *end) { // runs: out = stepped(bytes, bytes + n)
  if (end - p < 2)
    return -1;
  int value = *p++;
  value += *p++;
  value += *p++;
  value += *p++;
  return value;
}

int pointer_sum(const uint8_t *p, const uint8_t *end) { // runs: out = pointer_sum(bytes, bytes + n)
  if (p + 1 > end)
    return -1;
  return p[0] << 8 | p[1];
}

int magic(const char *buf, size_t len) { // runs: out = magic(text, n)
  return len >= 2 && memcmp(buf, "aa,", 3) == 0;
}

int rises(const char *buf, int len) { // runs: out = rises(text, n)
  int count = 0;
  for (int i = 0; i < len; i++)
    count += buf[i + 1] > buf[i];
  return count;
}

// The last round counts too, so the loop must keep it.
int pairs_and_letters(const char *buf, int len) { // runs: out = pairs_and_letters(text, n)
  int count = 0;
  for (int i = 0; i < len; i++) {
    if (buf[i] == 'a')
      count++;
    if (buf[i] == ',' && buf[i + 1] == ' ')
      count += 10;
  }
  return count;
}

int own_end(const char *buf, size_t len) { // runs: out = own_end(text, n)
  const char *p = buf, *end = buf + len;
  int count = 0;
  while (p < end) {
    if (*p == '\\')
      count += p[1] == 'a';
    p++;
  }
  return count;
}

int consumed(const uint8_t *buf, size_t len) { // runs: out = consumed(bytes, n)
  int total = 0;
  while (len >= 1) {
    if (buf[0] == '\\')
      total += buf[1] == 'a';
    buf++;
    len--;
  }
  return total;
}

// The count no longer says where the buffer ends.
int counted_down(const char *__counted_by(len) buf, size_t len) {
  size_t i = 0;
  while (len > 0 && buf[i] == ' ') {
    i++;
    len--;
  }
  return buf[i] == ',';
}

int payload(const uint8_t *buf, size_t len) { // runs: out = payload(bytes, n)
  uint8_t copy[256] = {0};
  if (len < 1)
    return -1;
  size_t size = buf[0] & 3;
  if (size > len)
    return -1;
  memcpy(copy, buf + 1, size);
  return copy[0];
}

static int calls;
static void tick(void) { calls++; }

long after_a_call(const char *__counted_by(len) buf, size_t len) { // runs: out = after_a_call(text, n)
  long sum = 0;
  for (size_t i = 0; i <= len; i++) {
    tick();
    sum += buf[i];
  }
  return sum;
}

long after_a_jump(const char *__counted_by(len) buf, size_t len, int odd) { // runs: out = after_a_jump(text, n, 1)
  long sum = 0;
  for (size_t i = 0; i <= len; i++) {
    if (odd && i % 2 == 0)
      continue;
    sum += buf[i];
  }
  return sum;
}

int unguarded(const uint8_t *__counted_by(len) buf, size_t len, size_t at) { // runs: out = unguarded(bytes, n, 1)
  if (at >= len)
    return -1;
  return buf[at] << 8 | buf[at + 1];
}

// The other arm has room only for what the guard sends it now.
int short_tail(const uint8_t *buf, size_t len) {
  uint8_t tail[2] = {0};
  if (len >= 3)
    return buf[3];
  else
    memcpy(tail, buf, len);
  return tail[0];
}

int number(struct lexer *lx) { // runs: struct lexer l = {text, n, 0}; out = number(&l)
  int value = 0;
  while (lx->pos < lx->length && lx->text[lx->pos] == ' ')
    lx->pos++;
  while (lx->text[lx->pos] >= 'a')
    value = value * 26 + lx->text[lx->pos++] - 'a';
  return value;
}

// A length that is too large makes the count go below zero, which no check at the access mends.
int option_value(const uint8_t *buf, int len) {
  int value = 0;
  while (len >= 2 && buf[1] >= 2) {
    if (buf[0] == 1)
      value = buf[2];
    len -= buf[1];
    buf += buf[1];
  }
  return value;
}
