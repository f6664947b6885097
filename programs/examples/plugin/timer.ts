/** A component of your own: a timer on the bus that interrupts when it has counted down. */
import {
  Device,
  defineComponent,
  input,
  mergeBytes,
  parameter,
  register,
  sampled,
  type Region,
} from "vliwsim";

class Timer extends Device {
  readonly acknowledge = sampled(input(1));
  readonly count = register(32);
  readonly irq = register(1);

  protected read(): number {
    return this.count.value;
  }

  protected write(_offset: number, data: number, mask: number): void {
    this.count.next = mergeBytes(this.count.value, data, mask);
  }

  override tick(): void {
    if (this.count.value !== 0) this.count.next = (this.count.value - 1) | 0;
    if (this.acknowledge.value) this.irq.next = 0;
    if (this.count.value === 1) this.irq.next = 1;
    // The bus goes last, so that a store wins over the countdown.
    super.tick();
  }
}

const regionsAt = (base: number): Region[] => [{ base, size: 4 }];

export default defineComponent({
  name: "timer",
  description: "Counts down from the word stored at its base, and interrupts at zero.",
  parameters: { base: parameter.address("The address of the count.") },
  regions: ({ base }) => regionsAt(base),
  build({ base }, { ports }) {
    const timer = new Timer(ports, regionsAt(base));
    return { component: timer, slaves: timer.port };
  },
});
