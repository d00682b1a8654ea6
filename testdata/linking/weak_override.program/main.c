// It overruns when linked with board.c.
char tab[4];
__attribute__((weak)) int channel(void) { return 3; }
int main(void) {
    return tab[channel()]; // want: overruns
}
