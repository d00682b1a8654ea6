// flags: -fcommon
// It overruns when linked with settings.c.
int channel;
char tab[4];
int main(void) {
    return tab[channel]; // want: overruns
}
