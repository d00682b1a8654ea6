/* Sizes are those of the target. */
// flags: --target=armv7a-none-eabi -ffreestanding

void words(void) {
  char bytes[8];
  long *two = (long *)bytes;
  two[1] = 0; // want: safe
  two[2] = 0; // want: out-of-bounds
}

int plain_char_is_unsigned(char c) {
  static const int classes[256];
  return classes[c]; // want: safe
}
