// It overruns when linked with core.c and plugin.c.
extern int n;
extern char tab[4];
int main(void) {
    return tab[n]; // want: overruns
}
