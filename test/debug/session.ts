import {
  Debugger,
  memoryHost,
  type DebuggerOptions,
  type Image,
  type Machine,
} from "../../src/index.js";

/** A debugger, what its program has printed, and a way to give it commands. */
export function debugging(
  machine: Machine,
  image: Image,
  options: DebuggerOptions & { stdin?: string } = {},
) {
  const printed: number[] = [];
  const stdin = new TextEncoder().encode(options.stdin);
  const host = memoryHost({ args: ["test", "l"], stdin, stdout: (byte) => printed.push(byte) });
  const session = new Debugger(machine, image, { host, ...options });
  /** The answer to the last of the commands. */
  async function ask(...commands: string[]) {
    let answer;
    for (const command of commands) answer = await session.execute(command);
    return { ...answer, text: answer.lines.join("\n") };
  }
  const value = async (name: string) => Object.values((await ask(`print ${name}`)).values)[0];
  const output = () => Buffer.from(printed).toString();
  return { session, simulation: session.simulation, ask, value, output };
}
