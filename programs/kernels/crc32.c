/*
 * The CRC-32 of Ethernet over packets of random length, a byte at a time from a table.
 *
 * Check: the standard's check value, and for one packet the polynomial division bit by bit.
 */
#include "kernel.h"

enum { PACKETS = 24, SHORTEST = 128, LONGEST = 384, BUFFER = 1024 };

#define POLYNOMIAL 0xedb88320u

static uint32_t table[256];
static uint8_t buffer[BUFFER];

NOINLINE uint32_t kernel(const uint8_t *bytes, int count) {
  uint32_t crc = 0xffffffffu;
  for (int i = 0; i < count; i++) crc = crc >> 8 ^ table[(crc ^ bytes[i]) & 0xff];
  return ~crc;
}

static uint32_t divide_byte(uint32_t remainder) {
  for (int bit = 0; bit < 8; bit++) remainder = remainder >> 1 ^ (remainder & 1 ? POLYNOMIAL : 0);
  return remainder;
}

static uint32_t bit_by_bit(const uint8_t *bytes, int count) {
  uint32_t crc = 0xffffffffu;
  for (int i = 0; i < count; i++) crc = divide_byte(crc ^ bytes[i]);
  return ~crc;
}

int main(void) {
  for (int byte = 0; byte < 256; byte++) table[byte] = divide_byte(byte);
  random_bytes(buffer, BUFFER);

  bool right = kernel((const uint8_t *)"123456789", 9) == 0xcbf43926u;
  uint32_t checksum = 0;
  for (int i = 0; i < PACKETS; i++) {
    int length = random_between(SHORTEST, LONGEST);
    const uint8_t *packet = buffer + random_between(0, BUFFER - length);
    uint32_t crc = kernel(packet, length);
    if (i == 0) right &= crc == bit_by_bit(packet, length);
    checksum = fold(checksum, crc);
  }
  return report("crc32", checksum, right);
}
