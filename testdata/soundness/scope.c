/* What an operation or a path says of a value does not hold where it did not run. */
char tab[16];

int share(int n, int len) {
  int pos = 0;
  if (n < 0 || n > 16) return 0;
  for (int i = 0; i < n; i++) pos += len / n;
  if (pos > len) return 0;
  return tab[n - 1]; // want: overruns
}

int guarded_remainder(int n, int total) {
  int w = 0;
  if (n < 0 || n > 16 || total < 0 || total > 15) return 0;
  for (int i = 0; i < total; i++)
    if (n) w = total % n;
  return tab[n - w - 1]; // want: overruns
}

int masked(int n, int m) {
  int sum = 0;
  if (n > 15 || m < 0 || m > 15) return 0;
  for (int i = 0; i < n; i++) sum += n & m;
  return sum > 200 ? 0 : tab[n]; // want: overruns
}

int joined_bits(int n, int m) {
  int w = 0;
  if (n > 7 || m < 0 || m > 7) return 0;
  for (int i = 0; i < n; i++) w = n | m;
  return tab[n + w / 2]; // want: overruns
}

int flipped_bits(int n, int m) {
  int w = 0;
  if (n > 7 || m != 0) return 0;
  for (int i = 0; i < n; i++) w = n ^ m;
  return tab[n + w]; // want: overruns
}

static int part_of(int total, int n) { return n ? total % n : 0; }

int remainder_in_callee(int n, int total) {
  if (n < 0 || n > 16 || total < 0) return 0;
  return tab[n - part_of(total, n) - 1]; // want: overruns
}

int after_the_division(unsigned key, unsigned n) { return n <= 16 ? tab[key % n] : 0; } // want: safe

int narrowed_on_one_path(unsigned u) {
  int n = u < 128 ? (char)u : (int)u;
  if (n >= 16) return 0;
  return tab[n]; // want: overruns
}

int narrowed_in_memory(unsigned u) {
  struct { int n; } s;
  if (u < 128) s.n = (char)u;
  else s.n = u;
  if (s.n >= 16) return 0;
  return tab[s.n]; // want: overruns
}
