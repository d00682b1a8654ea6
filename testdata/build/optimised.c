// flags: -O2 -fsanitize=address --std c99 --unsigned-char -fpack-struct -fno-pack-struct
#ifdef __OPTIMIZE__
char optimised[4];
#else
char optimised[8];
#endif

#if __has_feature(address_sanitizer) && defined __SANITIZE_ADDRESS__
char sanitised[4];
#else
char sanitised[8];
#endif

char old[__STDC_VERSION__ < 201112 ? 4 : 8], bytes[256];
struct pair { char tag; int value; };

int by_level(unsigned i) { return optimised[i & 7]; }     // want: overruns
int by_sanitizer(unsigned i) { return sanitised[i & 7]; } // want: overruns
int by_standard(unsigned i) { return old[i & 7]; }        // want: overruns
int inside(unsigned i) { return optimised[i & 3]; }       // want: safe
int by_sign(char c) { return bytes[c]; }                  // want: safe

int by_layout(void) {
  char packed[6] = {0};
  return packed[sizeof(struct pair)]; // want: bug
}
