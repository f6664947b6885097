import { parameter, type Settings } from "./parameters.js";

const { choice, component, components, flag, integer } = parameter;

// prettier-ignore
export const C62X_PARAMETERS = {
  family: choice("The kind of core.", ["c62x"]),
  endian: choice("The byte order that programs are built in. An ELF file runs in its own.", ["little", "big"], "little"),
  multiplyLatency: integer("Cycles from a multiply to the first packet that reads its product.", [1, 4], 2),
  loadLatency: integer("Cycles from a load to the first packet that reads its data.", [3, 10], 5),
  branchLatency: integer("Cycles from a branch to its target.", [4, 10], 6),
  crossPaths: integer("Operands that each side can read from the other file in a cycle.", [1, 3], 1),
  revision: integer("What the revision field of CSR reads.", [0, 255], 1),
  programCache: flag("The PCC field of CSR starts as 2, to say that program RAM is a cache.", false),
  instructions: component("The component that instructions are fetched from."),
  data: component("The component that loads and stores go to."),
  codeIn: components("The memories that the linker fills with code, the preferred one first."),
  dataIn: components("The memories that the linker fills with data, the stack and the heap, the preferred one first."),
};

/** A TMS320C62x, with every default filled in. */
export type C62xCore = Settings<typeof C62X_PARAMETERS>;
