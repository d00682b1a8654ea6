// flags: --target=x86_64-linux-gnu -ffreestanding
/* Assembly can write a global, or call a function, by its name alone. */
char tab[4];
int slot;
static int own, untouched;
int far_slot(void);
void put(int i) { tab[i] = 0; } // want: overruns

int main(void) {
  slot = own = untouched = 0;
  put(0);
  __asm__ volatile("movl $4, slot(%%rip)\n\tmovl $4, own(%%rip); movl $4, elsewhere(%%rip)" ::: "memory");
  __asm__ volatile("movl $4, %%edi; call put" ::: "rdi", "memory");
  tab[untouched] = 0;     // want: safe
  tab[own] = 0;           // want: overruns
  tab[far_slot()] = 0;    // want: overruns
  return tab[slot];       // want: overruns
}
