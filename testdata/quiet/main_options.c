/* A column advances only past characters that are not the terminator. Nothing here may warn. */
int main(int argc, char **argv) {
  int word = 1, col = 0, loud = 0;
  while (word < argc) {
    if (col == 0) {
      if (argv[word][0] != '-') break;
      col++;
    }
    switch (argv[word][col]) {
    case 'v': loud++; col++; break;
    case 'q': loud--; col++; break;
    case 'o': if (argv[word][col + 1] == 0 && ++word == argc) return 2; word++; col = 0; break;
    case 0: if (col > 1) { word++; col = 0; break; } return 2;
    default: return 2;
    }
  }
  return loud;
}
