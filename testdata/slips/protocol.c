/* Length checks of protocol code, removed or one too weak. Each has a corrected twin. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* A count decoded from the bytes of a request fills a fixed reply. */
int answer_bad(const uint8_t *ask, const uint8_t *cells, int n_cells) {
  uint8_t reply[64];
  int count = ask[0] << 8 | ask[1], at = 2;
  if (count < 1 || count > n_cells)
    return -1;
  for (int k = 0; k < count; k++)
    reply[at++] = cells[k]; // want: bug
  return reply[2];
}
int answer_ok(const uint8_t *ask, const uint8_t *cells, int n_cells) {
  uint8_t reply[64];
  int count = ask[0] << 8 | ask[1], at = 2;
  if (count < 1 || count > 62 || count > n_cells)
    return -1;
  for (int k = 0; k < count; k++)
    reply[at++] = cells[k];
  return reply[2];
}

/* A (buf, len) pair is copied into a local frame with no upper limit, behind a header made through an ops table. */
struct wire_ops { int (*header)(uint8_t *frame); int (*fetch)(uint8_t *to, int n); };
static int short_header(uint8_t *frame) { frame[0] = frame[1] = 0; return 2; }
static int fetch_noise(uint8_t *to, int n) { memset(to, 200, n); return n; }
const struct wire_ops serial_ops = {short_header, fetch_noise};

int send_raw_bad(const struct wire_ops *ops, const uint8_t *body, int len) {
  uint8_t frame[64];
  if (len < 1)
    return -1;
  int at = ops->header(frame);
  memcpy(frame + at, body, len); // want: bug
  return frame[0];
}
int send_raw_ok(const struct wire_ops *ops, const uint8_t *body, int len) {
  uint8_t frame[64];
  if (len < 1 || len > 62)
    return -1;
  int at = ops->header(frame);
  memcpy(frame + at, body, len);
  return frame[0];
}

/* The same with a loop that writes two bytes a word. */
int send_words_bad(const struct wire_ops *ops, const uint16_t *words, int n) {
  uint8_t frame[64];
  int at = ops->header(frame);
  for (int k = 0; k < n; k++) {
    frame[at++] = words[k] >> 8; // want: bug
    frame[at++] = words[k] & 255;
  }
  return frame[0];
}
int send_words_ok(const struct wire_ops *ops, const uint16_t *words, int n) {
  uint8_t frame[64];
  if (n > 31)
    return -1;
  int at = ops->header(frame);
  for (int k = 0; k < n; k++) {
    frame[at++] = words[k] >> 8;
    frame[at++] = words[k] & 255;
  }
  return frame[0];
}

/* A length byte just received says how much more to receive, through an ops table. */
int take_frame_bad(const struct wire_ops *ops) {
  uint8_t frame[64];
  ops->fetch(frame, 2);
  return ops->fetch(frame + 2, frame[1]); // want: bug
}
int take_frame_ok(const struct wire_ops *ops) {
  uint8_t frame[64];
  ops->fetch(frame, 2);
  if (frame[1] > 62)
    return -1;
  return ops->fetch(frame + 2, frame[1]);
}

/* A console collects a line in a nested loop and keeps no room for the terminator. */
static char command[16];
static const char *volatile typed = "";
static uint8_t next_key(void) { return *typed ? *typed++ : 255; }
void console_bad(void) {
  uint8_t fill = 0, skipping = 0, key;
  do {
    while ((key = next_key()) != 255) {
      if (key == '\n') {
        command[fill] = 0; // want: bug
        fill = skipping = 0;
      } else if (skipping || key <= ' ') {
      } else if (fill >= sizeof command) {
        skipping = 1;
      } else {
        command[fill++] = key;
      }
    }
  } while (*typed);
}
void console_ok(void) {
  uint8_t fill = 0, skipping = 0, key;
  do {
    while ((key = next_key()) != 255) {
      if (key == '\n') {
        command[fill] = 0;
        fill = skipping = 0;
      } else if (skipping || key <= ' ') {
      } else if (fill >= sizeof command - 1) {
        skipping = 1;
      } else {
        command[fill++] = key;
      }
    }
  } while (*typed);
}

/* An interrupt handler wraps the head of a global ring one step late. */
uint8_t ring_a[9], head_a, ring_b[9], head_b;
volatile uint8_t tail_a, tail_b;
void on_byte_bad(uint8_t byte) {
  uint8_t after = head_a + 1;
  if (after > sizeof ring_a)
    after = 0;
  if (after != tail_a) {
    ring_a[head_a] = byte; // want: bug
    head_a = after;
  }
}
void on_byte_ok(uint8_t byte) {
  uint8_t after = head_b + 1;
  if (after == sizeof ring_b)
    after = 0;
  if (after != tail_b) {
    ring_b[head_b] = byte;
    head_b = after;
  }
}

/* The reader of a ring never wraps its volatile tail. */
uint8_t ring_c[9], head_c;
volatile uint8_t tail_c;
int get_byte_bad(void) {
  uint8_t at = tail_c;
  if (at == head_c)
    return -1;
  uint8_t byte = ring_c[at]; // want: overruns
  tail_c = at + 1;
  return byte;
}
int get_byte_ok(void) {
  uint8_t at = tail_b;
  if (at == head_b)
    return -1;
  uint8_t byte = ring_b[at];
  tail_b = at + 1 == sizeof ring_b ? 0 : at + 1;
  return byte;
}

/* A walk over type-length-value options in (buf, len) does not compare an option's length with what is left. */
int options_bad(const uint8_t *buf, int len) {
  int unit = 0;
  while (len >= 2 && buf[1] >= 2) {
    if (buf[0] == 1 && buf[1] == 4)
      unit = buf[2] << 8 | buf[3]; // want: bug
    len -= buf[1];
    buf += buf[1];
  }
  return unit;
}
int options_ok(const uint8_t *buf, int len) {
  int unit = 0;
  while (len >= 2 && buf[1] >= 2 && buf[1] <= len) {
    if (buf[0] == 1 && buf[1] == 4)
      unit = buf[2] << 8 | buf[3];
    len -= buf[1];
    buf += buf[1];
  }
  return unit;
}
