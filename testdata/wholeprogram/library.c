/* Old C defines the library's variables itself. The library still writes them. */
int getopt(int, char *const *, const char *);
int optind, own;
static int table[2];

int main(int argc, char **argv) {
  while (getopt(argc, argv, "ab") != -1)
    ;
  int total = table[own];       // want: safe
  return total + table[optind]; // want: unproved
}
