// Each override may be linked in or not. What they name is at risk in some mix, and nothing else.
int tab[4];
int level, depth;

int at(int i) { return tab[i]; }    // want: overruns
int quiet(int i) { return tab[i]; } // want: safe
int by_level(void) { return tab[level]; } // want: overruns
int by_depth(void) { return tab[depth]; } // want: safe

#include <stdio.h>
#include <unistd.h>

int main(void) {
  depth = 3;
  getchar();
  getpid();
  return at(0) + quiet(3) + by_level() + by_depth();
}
