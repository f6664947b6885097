/* Uses the library as code from HP's compiler does: by its helpers, and through raw offsets. */
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define CHECK(condition) ((condition) ? 0 : printf("line %d fails\n", __LINE__))
#define AT(type, base, offset) (*(type *)((char *)(base) + (offset)))

extern void *_impure_ptr;
extern const unsigned char _ctype_[];
int __srget(FILE *), __swbuf(int, FILE *), *__errno(void);
void __assert(const char *, int, const char *), _bcopy(const void *, void *, int);
int _i_div(int, int), _i_rem(int, int);
unsigned _i_udiv(unsigned, unsigned), _i_urem(unsigned, unsigned);
double _d_r(float);
float _r_d(double);

static int calls;

static int get(FILE *file) {
  if (--AT(int, file, 4) >= 0) return *AT(unsigned char *, file, 0)++;
  calls++;
  return __srget(file);
}

static void put(const char *text, FILE *file) {
  for (; *text; text++) {
    int room = --AT(int, file, 8);
    if (room >= 0 || (room >= AT(int, file, 24) && (*AT(char *, file, 0) = *text) != '\n')) {
      *AT(char *, file, 0)++ = *text;
    } else {
      calls++;
      __swbuf(*text, file);
    }
  }
}

static void streams(void) {
  FILE *in = AT(FILE *, _impure_ptr, 4), *out = AT(FILE *, _impure_ptr, 8);
  int number = 0;
  CHECK(get(in) == 'a' && get(in) == 'b' && scanf("%d", &number) == 1 && number == 12);
  CHECK(ungetc('x', in) == 'x' && get(in) == 'x' && get(in) == 0xff && !(AT(short, in, 12) & 0x20));
  CHECK(get(in) == EOF && get(in) == EOF && AT(short, in, 12) == (0x20 | 1) && calls == 3);

  put("one ", out);
  printf("two ");
  put("three\n", out);
  put("at once", AT(FILE *, _impure_ptr, 12));
  CHECK(calls == 3 + 2 + 7 && AT(short, out, 14) == 1);
  for (int i = 0; i < 60; i++) put("0123456789", out);
  put("\n", out);

  FILE *file = fopen("both.txt", "w+");
  for (int i = 0; i < 60; i++) put("012345678\n", file);
  CHECK(ftell(file) == 600 && fseek(file, 5, SEEK_SET) == 0);
  for (int i = 5; i < 600; i++) CHECK(get(file) == "012345678\n"[i % 10]);
  CHECK(get(file) == EOF);
  put("end", file);
  CHECK(ftell(file) == 603 && fclose(file) == 0);
  put("x", in);
  CHECK(AT(short, in, 12) & 0x40 && *__errno() == EBADF);
}

static void classes(void) {
  for (int c = EOF; c < 256; c++) {
    int bits = _ctype_[c + 1];
    CHECK(!(bits & 1) == !isupper(c) && !(bits & 2) == !islower(c) && !(bits & 4) == !isdigit(c));
    CHECK(!(bits & 8) == !isspace(c) && !(bits & 16) == !ispunct(c) && !(bits & 32) == !iscntrl(c));
    CHECK(!(bits & 0x44) == !isxdigit(c) && !(bits & 0x97) == !isprint(c));
  }
}

#define SAME(a, b) ((a) == (b) || ((a) != (a) && (b) != (b)))
#define REALS(type, _)                                                                    \
  type _##add(type, type), _##sub(type, type), _##mul(type, type), _##div(type, type);    \
  type _##neg(type), _##recip(type), _##ilfloat(int), _##ufloat(unsigned);                \
  int _##eq(type, type), _##ne(type, type), _##lt(type, type), _##le(type, type);         \
  int _##gt(type, type), _##ge(type, type), _##fix(type);                                 \
  unsigned _##ufix(type);                                                                 \
  static void _##check(void) {                                                            \
    static const type values[] = {-2.5, 0, 3, NAN};                                       \
    for (int i = 0; i < 16; i++) {                                                        \
      type a = values[i / 4], b = values[i % 4];                                          \
      CHECK(SAME(_##add(a, b), a + b) && SAME(_##sub(a, b), a - b));                      \
      CHECK(SAME(_##mul(a, b), a * b) && SAME(_##div(a, b), a / b));                      \
      CHECK(_##eq(a, b) == (a == b) && _##ne(a, b) == (a != b) && _##lt(a, b) == (a < b)); \
      CHECK(_##le(a, b) == (a <= b) && _##gt(a, b) == (a > b) && _##ge(a, b) == (a >= b)); \
    }                                                                                     \
    CHECK(_##neg(2) == -2 && _##recip(-4) == -0.25 && _##ilfloat(-7) == -7);              \
    CHECK(_##ufloat(3u << 30) == 3221225472.0 && _##fix(-2.75) == -2);                    \
    CHECK(_##ufix(3221225472.0) == 3u << 30);                                             \
  }
REALS(float, _r_)
REALS(double, _d_)

int main(void) {
  char copy[8] = "";
  streams();
  classes();
  _r_check();
  _d_check();
  CHECK(_d_r(1.5f) == 1.5 && _r_d(0.1) == 0.1f);
  CHECK(_i_div(-7, 2) == -3 && _i_rem(-7, 2) == -1);
  CHECK(_i_udiv(-7, 2) == 0x7ffffffc && _i_urem(-7, 2) == 1);
  _bcopy("source", copy, 7);
  CHECK(strcmp(copy, "source") == 0);
  put("unended", stdout);
  __assert("a.c", 7, "x > 0");
}
