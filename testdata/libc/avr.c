/* Flash and EEPROM on AVR. It needs the headers of Debian's avr-libc. */
// flags: --target=avr -mmcu=atmega328p -isystem /usr/lib/avr/include
#include <avr/eeprom.h>
#include <avr/pgmspace.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const char text[4] PROGMEM = "abc";
static const uint16_t words[3] PROGMEM = {1, 2, 3};
static const float factors[2] PROGMEM = {1, 2};
static uint8_t saved[4] EEMEM;
static char t[8];

char past_the_text(void) { return pgm_read_byte(&text[4]); } // want: out-of-bounds

uint16_t half_a_word(void) { return pgm_read_word(&text[3]); } // want: out-of-bounds

float factor(uint8_t i) { return pgm_read_float(&factors[i & 1]); } // want: safe

void by_table(void) {
  for (uint8_t i = 0; i < 3; i++)
    t[pgm_read_word(&words[i])] = 0; // want: safe
}

void copies(void) {
  char b[4];
  memcpy_P(b, text, 4);              // want: safe
  strcpy_P(b, text);                 // want: safe
  t[strlen_P(text)] = 0;             // want: safe
  sprintf_P(t, PSTR("%d"), b[0] * 100); // want: safe
}

void block_too_long(void) {
  char b[2];
  memcpy_P(b, text, 4); // want: out-of-bounds
}

void text_too_long(void) {
  char b[2];
  strcpy_P(b, text); // want: out-of-bounds
}

void narrow_int(const char *s) {
  int k[1];
  sscanf(s, "%d", k);  // want: safe-write
  t[rand() % 8] = 0; // want: safe
}

void settings(void) {
  uint8_t b[4];
  eeprom_read_block(b, saved, sizeof b); // want: safe
  eeprom_update_byte(&saved[3], b[0]);   // want: safe
  eeprom_write_word((uint16_t *)&saved[3], 1); // want: out-of-bounds
}

char blank_eeprom(void) { return t[eeprom_read_byte(saved)]; } // want: unchecked-access

static uint8_t sent;
static int put(char c, FILE *f) { return sent++, 0; }
static FILE serial = FDEV_SETUP_STREAM(put, NULL, _FDEV_SETUP_WRITE);

char stream_calls_back(void) {
  sent = 0;
  fputs_P(PSTR("more than eight"), &serial);
  return t[sent]; // want: overruns
}

char error_variable(const char *s) {
  errno = 0;
  strtol(s, NULL, 10);
  return t[errno]; // want: overruns
}

char counts_terminator(const struct tm *now) {
  size_t n = strftime(t, sizeof t, "%H:%M:0", now); // want: safe
  return t[n];                                      // want: overruns
}

char echoes_character(int c) {
  static char seen[257];
  int sent = fputc(c, &serial);
  return seen[sent + 1]; // want: overruns
}
