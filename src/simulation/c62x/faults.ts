/** What stops a C62x. The chip has no traps, and would go on with undefined results. */
import { Doing, Slot } from "../../hardware/c62x/signals.js";
import type { C62x } from "../../hardware/cores/c62x.js";
import { Command } from "../../hardware/port.js";
import { holds } from "../../hardware/region.js";
import { dataRegisterOf } from "../../isa/c62x/instruction.js";
import { laterInstructionOf } from "../../isa/c62x/later-cores.js";
import { sideOf } from "../../isa/c62x/registers.js";
import { violationOnJoining, type Violation } from "../../isa/c62x/rules.js";
import { stopCauseIn } from "../../isa/c62x/stop-word.js";
import { Cause, causeName } from "../../isa/vex/traps.js";
import { memoriesOf } from "../../machine/machine.js";
import { hex } from "../../support/numbers.js";
import { plural } from "../../support/text.js";
import type { FatalTrap, Surroundings } from "../cores/core-view.js";
import { readPacket, type Packet } from "./packet.js";

type Finding = Pick<FatalTrap, "cause" | "argument" | "operation" | "description"> &
  Pick<FatalTrap, "badAddress" | "access" | "hint">;

/** The address of the load or store in a packet that uses the path of `side`. */
export function accessIn({ address, words }: Packet, side: number): number {
  const found = words.find(({ instruction }) => sideOf(dataRegisterOf(instruction) ?? -1) === side);
  return found?.address ?? address;
}

/** One for each instruction that does not fit with those before it that do. */
export function violationsIn({ words }: Packet, core: C62x): (Violation & { address: number })[] {
  const legal: Packet["words"][number]["instruction"][] = [];
  return words.flatMap(({ address, instruction }) => {
    const violation = violationOnJoining(legal, instruction, core.design);
    if (!violation) legal.push(instruction);
    return violation ? { ...violation, address } : [];
  });
}

function illegalWord(address: number, word: number): Finding {
  const cause = stopCauseIn(word);
  if (cause !== undefined && cause >= Cause.unreachable) {
    return { cause, argument: 0, operation: address, description: causeName(cause) };
  }
  const later = laterInstructionOf(word | 0);
  return {
    ...{ cause: Cause.invalidOperation, argument: address, operation: address },
    description: `the word ${hex(word, 8)} is ${later ?? "no instruction of the C62x"}`,
    hint: later && "build the program for the C62x, as GCC does with -march=c62x",
  };
}

function packetFault(core: C62x, surroundings: Surroundings, address: number): Finding {
  const slot = core.sequencer.e1.slot.value;
  const here = { cause: Cause.invalidOperation, argument: address, operation: address };
  if (slot === Slot.fetchFault) {
    const description = `no instruction can be fetched from ${hex(address)}`;
    return { ...here, cause: Cause.fetchFault, description };
  }
  if (slot === Slot.endlessPacket) {
    const description = "an execute packet crosses the end of its fetch packet";
    return {
      ...here,
      description,
      hint: "only a C64x or later allows that; the eighth word needs p = 0",
    };
  }
  const packet = readPacket(surroundings, address);
  if (packet.illegal) return illegalWord(packet.illegal.address, packet.illegal.word);
  const rule =
    slot === Slot.unitTwice ? "unit" : slot === Slot.crossPaths ? "cross-path" : "load-store-path";
  const violations = violationsIn(packet, core);
  const violation = violations.find((own) => own.rule === rule) ?? violations.at(0);
  if (!violation)
    return { ...here, description: "an illegal packet, which has since been overwritten" };
  return {
    ...here,
    operation: violation.address,
    description: `an illegal packet: ${violation.problem}`,
  };
}

function accessFault(core: C62x, surroundings: Surroundings, side: number): Finding {
  const { address, packet, command, bytes } = core.sides()[side].path.e3;
  const argument = address.value >>> 0;
  const [verb, preposition] = command.value === Command.write ? ["store", "to"] : ["load", "from"];
  const memory = memoriesOf(surroundings.machine).find((own) => holds(own, argument));
  return {
    ...{ cause: Cause.dataFault, argument, badAddress: "data" },
    access: { store: command.value === Command.write, bytes: bytes.value },
    operation: accessIn(readPacket(surroundings, packet.value >>> 0), side),
    description: `${verb} of ${plural(bytes.value, "byte")} ${preposition} ${hex(argument)}, ${memory ? `in ${memory.name}, which loads and stores cannot reach` : "where there is no memory"}`,
  };
}

export function fatalTrapOf(core: C62x, surroundings: Surroundings): FatalTrap | undefined {
  const { sequencer } = core;
  if (!sequencer.halted.value || sequencer.doing.value !== Doing.fault) return undefined;
  const side = [0, 1].find((own) => sequencer.faultsOn(own));
  const packet = side === undefined ? sequencer.e1.address : core.sides()[side].path.e3.packet;
  const address = packet.value >>> 0;
  const finding =
    side === undefined
      ? packetFault(core, surroundings, address)
      : accessFault(core, surroundings, side);
  return { ...finding, address, context: 0, handler: 0, interrupt: false };
}
