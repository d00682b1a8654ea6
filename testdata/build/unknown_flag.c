// flags: -fsso-struct=big-endian
char table[4];

int inside(unsigned i) { return table[i & 3]; } // want: unknown; hover table "-fsso-struct=big-endian"
int outside(void) { return table[4]; }          // want: out-of-bounds
