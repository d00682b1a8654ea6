// flags: -fwrapv
/* Signed arithmetic wraps here, so it proves no more than unsigned does. */
static int t[10];
int number(void);

int sum(int k) { return k >= 0 && k + 1 < 10 ? t[k] : 0; }     // want: overruns
int product(int k) { return k >= 0 && k * 4 < 10 ? t[k] : 0; } // want: overruns
int negation(int k) { return k < 0 && -k < 10 ? t[-k] : 0; }   // want: overruns

int counter(void) {
  int n = 0;
  while (number())
    n++;
  return n < 10 ? t[n] : 0; // want: overruns
}

static int total;
void count(void) { total++; }
int whole_file(void) { return total < 10 ? t[total] : 0; } // want: overruns
