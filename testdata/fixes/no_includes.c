/* There is no #include to put another beside. */

int getchar(void);

const char *words[4];

const char *word(void) {
  unsigned char key = getchar();
  return words[key];
}
