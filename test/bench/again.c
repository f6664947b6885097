int main(void);

__attribute__((constructor)) static void again(void) {
  for (;;) main();
}
