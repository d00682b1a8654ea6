/* A weak reference pulls nothing from an archive, so its address may be null. */
extern const int size __attribute__((weak));
int tab[4];

int main(void) {
  return tab[&size ? size : 4]; // want: overruns
}
