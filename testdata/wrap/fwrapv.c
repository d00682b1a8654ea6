/* With this flag signed arithmetic wraps too. */
// flags: -fwrapv

int successor(int k) {
  static const int cells[8];
  if (k >= 0 && k + 1 < 8)
    return cells[k + 1]; // want: unproved
  return 0;
}
