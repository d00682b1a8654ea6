/* In firmware, the streams of the C library end in functions of the program. */
#include <stdio.h>

static char tab[16];
static int sent;

int _write(int fd, const char *s, int n) { return sent += n, n; }

int main(void) {
    sent = 0;
    puts("more than sixteen characters");
    return tab[sent]; // want: overruns
}
