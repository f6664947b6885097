import fc from "fast-check";
import { expect, test } from "vitest";
import { PagedMemory } from "../../src/kernel/index.js";

// Both ends of a page and of the address space, and pages that share a slot of the page cache.
const WORDS = [0, 4, 0x3ffc, 0x4000, 0x10_0000, 0x10_0004, 0x8000_0000, 0xffff_fffc];

const anyStep = fc.record({
  action: fc.constantFrom("read", "write", "write", "save", "restore"),
  side: fc.nat(1),
  word: fc.constantFrom(...WORDS),
  byte: fc.nat(3),
  signed: fc.boolean(),
  value: fc.integer(),
  mask: fc.constantFrom(-1, 0xff, 0xffff << 16),
  pick: fc.nat(),
});

test("two memories that exchange snapshots behave as two Maps that are copied", () => {
  fc.assert(
    fc.property(fc.array(anyStep, { maxLength: 80, size: "max" }), (steps) => {
      const memories = [new PagedMemory(), new PagedMemory()];
      const models = memories.map(() => new Map<number, number>());
      const saved = [{ pages: memories[0].save(), model: new Map<number, number>() }];
      const expectSame = (memory: PagedMemory, model: Map<number, number>) =>
        expect(WORDS.map((at) => memory.read(at))).toEqual(WORDS.map((at) => model.get(at) ?? 0));

      for (const { action, side, word, byte, signed, value, mask, pick } of steps) {
        const [memory, model] = [memories[side], models[side]];
        const offset = signed ? word | byte : word + byte;
        const old = model.get(word) ?? 0;
        if (action === "read") expect(memory.read(offset)).toBe(old);
        else if (action === "write") {
          memory.write(offset, value, mask);
          model.set(word, old ^ ((old ^ value) & mask));
        } else if (action === "save") saved.push({ pages: memory.save(), model: new Map(model) });
        else {
          memory.restore(saved[pick % saved.length].pages);
          models[side] = new Map(saved[pick % saved.length].model);
        }
      }
      memories.forEach((memory, side) => expectSame(memory, models[side]));
      for (const { pages, model } of saved) {
        memories[0].restore(pages);
        expectSame(memories[0], model);
      }
    }),
  );
});

test("reading allocates nothing, and snapshots share the pages that nobody wrote", () => {
  const memory = new PagedMemory();
  memory.read(0x4000_0000);
  memory.write(0, 1, -1);
  memory.write(0x8000_0000, 2, -1);
  const before = [...memory.save().values()];
  memory.write(0, 3, -1);
  const after = [...memory.save().values()];
  expect(after.map((page, index) => page === before[index])).toEqual([false, true]);
});
