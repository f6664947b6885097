/** `-fdraw-cfg` and `-fdraw-dag`: HP's names for the files, in SVG and DOT in place of VCG. */
import type { ScheduledRegion } from "../../compiler/schedule/region-view.js";
import { writeFile } from "../../host/output-file.js";
import type { Machine } from "../../machine/machine.js";
import { controlFlowDot } from "../../pictures/control-flow.js";
import { dependenceDot } from "../../pictures/dependences.js";
import { InputError } from "../../support/errors.js";
import { quote, type SourceText } from "../../support/text.js";
import { dotToSvg } from "../../trace/block-diagram.js";
import { linkPart } from "../partial-program.js";
import type { Request } from "./request.js";

/** The pictures of one compilation. */
export class Pictures {
  readonly #regions: ScheduledRegion[] = [];

  constructor(
    private readonly request: Request,
    private readonly warn: (text: string) => void,
  ) {}

  /** For the compiler; undefined if no picture is asked for. */
  get onRegion(): ((region: ScheduledRegion) => void) | undefined {
    const { drawControlFlow, drawnTrace } = this.request;
    if (!drawControlFlow && drawnTrace === undefined) return undefined;
    return (region) => void this.#regions.push(region);
  }

  async draw(assembly: SourceText, machine: Machine): Promise<void> {
    const { drawControlFlow, drawnTrace, dagFile = "DAG" } = this.request;
    const functions = [...new Set(this.#regions.map((region) => region.function))];
    if (functions.length === 0) return;
    if (drawnTrace !== undefined) {
      await this.#write(assembly, dagFile.replace(/\.(?:vcg|dot|svg)$/, ""), () =>
        dependenceDot(this.#trace(functions[0], drawnTrace)),
      );
    }
    if (!drawControlFlow) return;
    const { image } = linkPart([assembly], machine, {});
    for (const name of functions) {
      await this.#write(assembly, `GRAPH${name.replace(/[^\w$]/g, "_")}`, () =>
        controlFlowDot(machine, image, { functions: [name] }),
      );
    }
  }

  #trace(name: string, number: number): ScheduledRegion {
    const own = this.#regions.filter((region) => region.function === name);
    const found = own.find(({ trace }) => trace === number);
    if (found) return found;
    throw new InputError(`${quote(name)} has the traces 1 to ${own.length}, and no ${number}`);
  }

  /** A picture that cannot be drawn shall not stop a build. */
  async #write({ name }: SourceText, stem: string, make: () => string): Promise<void> {
    let dot: string;
    try {
      dot = make();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return this.warn(`${name}: warning: ${stem}.svg is not drawn: ${error.problem}\n`);
    }
    writeFile(`${stem}.dot`, dot);
    writeFile(`${stem}.svg`, await dotToSvg(dot));
  }
}
