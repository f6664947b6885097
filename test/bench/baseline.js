/**
 * About the least work that a clocked model of eight lanes can do: five stages of ALU operations in
 * double-buffered registers, half of the slots empty, and no memory, branches, traps or counters.
 */
const LANES = 8;
const SYLLABLES = 512;

class Latch {
  value = 0;
  next = 0;
}

function compute(opcode, x, y) {
  switch (opcode) {
    case 1:
      return (x + y) | 0;
    case 2:
      return (x - y) | 0;
    case 3:
      return Math.imul(x, y | 1);
    case 4:
      return x >> y;
    case 5:
      return x | y;
    case 6:
      return x & ~y;
    default:
      return x ^ y;
  }
}

/** Six bits each for the opcode and the three registers, from a multiplicative hash. */
function syllableAt(index) {
  const bits = Math.imul(index + 1, 0x9e3779b1) >>> 8;
  return bits & (1 << 23) ? 0 : ((1 + (bits % 7)) << 18) | (bits & 0x3ffff);
}

/** Returns a function that runs a number of cycles. */
export function bareLanes() {
  const code = Int32Array.from({ length: SYLLABLES }, (_, index) => syllableAt(index));
  const file = Int32Array.from({ length: 64 }, (_, number) => number * number);
  const bypass = file.slice();
  const latches = [];
  const latch = () => latches[latches.push(new Latch()) - 1];
  const pc = latch();
  const lanes = Array.from({ length: LANES }, () => ({
    fetched: latch(),
    opcode: latch(),
    x: latch(),
    y: latch(),
    target3: latch(),
    target4: latch(),
    target5: latch(),
    result4: latch(),
    result5: latch(),
  }));

  function tickLane(lane, syllable) {
    const fetched = lane.fetched.value;
    lane.fetched.next = syllable;
    lane.opcode.next = fetched >> 18;
    lane.target3.next = (fetched >> 12) & 63;
    if (fetched !== 0) {
      lane.x.next = bypass[(fetched >> 6) & 63];
      lane.y.next = bypass[fetched & 63];
    }
    lane.target4.next = lane.target3.value;
    if (lane.opcode.value !== 0) {
      lane.result4.next = compute(lane.opcode.value, lane.x.value, lane.y.value);
      bypass[lane.target3.value] = lane.result4.next;
    }
    lane.target5.next = lane.target4.value;
    lane.result5.next = lane.result4.value;
    if (lane.target5.value !== 0) file[lane.target5.value] = lane.result5.value;
  }

  return (cycles) => {
    for (let left = cycles; left > 0; left--) {
      for (let index = 0; index < LANES; index++) tickLane(lanes[index], code[pc.value + index]);
      pc.next = (pc.value + LANES) % SYLLABLES;
      for (let index = 0; index < latches.length; index++) {
        latches[index].value = latches[index].next;
      }
    }
  };
}
