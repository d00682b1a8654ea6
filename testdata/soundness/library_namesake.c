/* A name of avr-libc is the program's own on another target, so a file is missing that may call anything. */
void eeprom_write_byte(unsigned address, unsigned char value);

static char tab[16];

int at(int i) { return tab[i]; } // want: overruns

int main(void) {
    eeprom_write_byte(0, 1);
    return at(3);
}
