/*
 * Colour conversion of packed pixels from RGB to the YCbCr of JPEG, and back, in Q14.
 *
 * Check: white and the primaries get the values of the JFIF formulas, and the round trip gives
 * every channel back within 1.
 */
#include "kernel.h"

enum { PIXELS = 1024 };

static uint32_t picture[PIXELS], converted[PIXELS], restored[PIXELS];

static int channel(uint32_t pixel, int number) {
  return pixel >> (16 - 8 * number) & 0xff;
}

static uint32_t pack(int first, int second, int third) {
  return clamp(first, 0, 255) << 16 | clamp(second, 0, 255) << 8 | clamp(third, 0, 255);
}

static uint32_t to_ycbcr(uint32_t pixel) {
  int r = channel(pixel, 0), g = channel(pixel, 1), b = channel(pixel, 2);
  return pack(descale(4899 * r + 9617 * g + 1868 * b, 14),
              descale(-2765 * r - 5427 * g + 8192 * b, 14) + 128,
              descale(8192 * r - 6860 * g - 1332 * b, 14) + 128);
}

static uint32_t to_rgb(uint32_t pixel) {
  int y = channel(pixel, 0), cb = channel(pixel, 1) - 128, cr = channel(pixel, 2) - 128;
  return pack(y + descale(22970 * cr, 14), y - descale(5638 * cb + 11700 * cr, 14),
              y + descale(29032 * cb, 14));
}

NOINLINE void kernel(uint32_t *restrict back, uint32_t *restrict ycbcr, const uint32_t *rgb,
                     int count) {
  for (int i = 0; i < count; i++) ycbcr[i] = to_ycbcr(rgb[i]);
  for (int i = 0; i < count; i++) back[i] = to_rgb(ycbcr[i]);
}

int main(void) {
  static const struct {
    uint32_t rgb, ycbcr;
  } known[] = {
      {0xffffff, 0xff8080}, {0xff0000, 0x4c55ff}, {0x00ff00, 0x962c15}, {0x0000ff, 0x1dff6b},
  };

  for (int i = 0; i < PIXELS; i++) picture[i] = random_word() >> 8;
  for (int i = 0; i < LENGTH(known); i++) picture[i] = known[i].rgb;

  kernel(restored, converted, picture, PIXELS);

  bool right = true;
  for (int i = 0; i < LENGTH(known); i++) right &= converted[i] == known[i].ycbcr;
  uint32_t checksum = 0;
  for (int i = 0; i < PIXELS; i++) {
    for (int c = 0; c < 3; c++) right &= within(1, channel(restored[i], c), channel(picture[i], c));
    checksum = fold(checksum, converted[i]);
  }
  return report("colour", checksum, right);
}
