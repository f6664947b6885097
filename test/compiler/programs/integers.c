/* 64-bit and narrow arithmetic, bit-fields, and the builtins on integers. */
#include <stdint.h>
#include <stdio.h>

volatile int64_t wide[] = {0x123456789abcdef1, -977, 1LL << 40, INT64_MAX};
volatile int32_t word[] = {-2147483647, 1000003, -7, 0x00ff0100};

struct fields {
  unsigned low : 3;
  int negative : 5;
  unsigned long long across : 41;
  _Bool flag : 1;
};

struct __attribute__((packed)) packed {
  char tag;
  int32_t number;
  int64_t large;
  int16_t half;
};

static uint64_t hash;
static void mix(uint64_t value) { hash = (hash ^ value ^ hash >> 29) * 0x100000001b3; }

static void show(const char *name) {
  printf("%s %08x%08x\n", name, (unsigned)(hash >> 32), (unsigned)hash);
  hash = 0;
}

int main(void) {
  for (int i = 0; i < 4; i++) {
    int64_t a = wide[i], b = wide[(i + 1) % 4];
    mix((uint64_t)a * b), mix(a / b), mix(a % b), mix((uint64_t)a / b), mix(a / 1000);
    mix(a >> (i * 17)), mix((uint64_t)a >> (63 - i * 9)), mix((uint64_t)a << (i * 21));
    mix(a < b), mix((uint64_t)a < (uint64_t)b), mix((int64_t)word[i] * word[3 - i]);
  }
  show("64 bits");

  for (int i = 0; i < 4; i++) {
    int32_t a = word[i];
    mix(a / 7), mix(a % -12), mix(a / 16), mix((uint32_t)a / 641), mix((uint32_t)a % 7);
    mix((int8_t)a * (int16_t)a), mix((uint8_t)a - (uint16_t)a), mix(a / word[2]);
  }
  show("words");

  volatile struct fields fields = {word[1], word[2], wide[0], word[3]};
  fields.negative -= 3, fields.across += fields.low;
  mix(fields.low), mix(fields.negative), mix(fields.across), mix(fields.flag);
  volatile struct packed packed[2] = {{1, word[0], wide[0], -2}};
  packed[1].large = packed[0].large + packed[0].number + packed[0].half;
  mix(packed[1].large), mix(sizeof packed);
  show("fields");

  for (int i = 0; i < 4; i++) {
    int result;
    long long large;
    mix(__builtin_clz(word[i])), mix(__builtin_ctzll(wide[i])), mix(__builtin_ffs(word[i]));
    mix(__builtin_popcountll(wide[i])), mix(__builtin_parity(word[i]));
    mix(__builtin_bswap32(word[i])), mix(__builtin_bswap64(wide[i])), mix(__builtin_abs(word[i]));
    mix(__builtin_add_overflow(word[i], word[0], &result)), mix(result);
    mix(__builtin_mul_overflow(wide[i], wide[1], &large)), mix(large);
    __asm__ volatile("" : "+r"(result), "+m"(large) : "r"(i) : "memory");
    mix(result - large);
    if (__builtin_expect(word[i] == 3, 0)) __builtin_trap();
  }
  show("builtins");
  return 0;
}
