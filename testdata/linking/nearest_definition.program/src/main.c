// It overruns when linked with hw/real.c, as compile_commands.json says.
int get(void);
char tab[4];
int main(void) {
    return tab[get()]; // want: overruns
}
