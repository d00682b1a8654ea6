// flags: --target=x86_64-linux-gnu -ffreestanding
/* Assembly outside analysed functions can name what is static. */
char tab[4];
static int in_body, at_top;

__attribute__((naked)) void bump(void) { __asm__("movl $4, in_body(%rip); ret"); }
__asm__(".globl raise_it\nraise_it: movl $4, at_top(%rip); ret");
void raise_it(void);

int f(void) {
  in_body = at_top = 0;
  bump();
  raise_it();
  tab[at_top] = 0;     // want: overruns
  return tab[in_body]; // want: overruns
}
