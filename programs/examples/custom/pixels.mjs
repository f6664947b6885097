// The custom operations of blend.c, in JavaScript.
const bytesOf = (word) => [0, 8, 16, 24].map((shift) => (word >> shift) & 0xff);

export default [
  { number: 18, evaluate: (a, b) => (a & b) + (((a ^ b) & 0xfefefefe) >>> 1) },
  {
    number: 70,
    evaluate: (pixels, least, most) => [
      Math.min(least, ...bytesOf(pixels)),
      Math.max(most, ...bytesOf(pixels)),
    ],
  },
];
