// It overruns when linked with a file that sets speed to 4: clock_init is no library's.
void clock_init(void);
char tab[4];
int speed = 1;
int main(void) {
    clock_init();
    return tab[speed]; // want: overruns
}
