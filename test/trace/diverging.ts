import { assemble, loadMachine, Simulation } from "../../src/index.js";

/** The swap works only while both moves issue together, which two lanes cannot do. */
export const SWAP = `_start::
        mov $r0.2 = 5
        mov $r0.3 = 7
;;
swap:
        mov $r0.2 = $r0.3
        add $r0.4 = $r0.0, 1
        add $r0.5 = $r0.0, 2
        add $r0.6 = $r0.0, 3
        add $r0.7 = $r0.0, 4
        mov $r0.3 = $r0.2
;;
        stw 0x80[$r0.0] = $r0.3
;;
        stop
;;
;;
`;

/** Marked where each stores its result. */
export function divergingRuns() {
  const machine = loadMachine("rvex");
  const image = assemble([{ name: "swap.s", text: SWAP }], machine);
  return [
    { name: "8 lanes", mark: 5, simulation: new Simulation(machine, image) },
    {
      name: "2 lanes",
      mark: 7,
      simulation: new Simulation(machine, image, { configuration: 0x8880 }),
    },
  ];
}
