/** Reads DOT into plain lists of nodes and edges, with defaults applied and subgraphs flattened. */
import type {
  AttributeASTNode,
  ClusterStatementASTNode,
  CommentASTNode,
  DotASTNode,
  EdgeASTNode,
  FileRange,
  LiteralASTNode,
} from "@ts-graphviz/ast";
import { InputError, messageOf, type Location } from "../../support/errors.js";
import { grouped, normaliseText, quote, type SourceText } from "../../support/text.js";

export const LIMITS = { characters: 1_000_000, nodes: 5_000, edges: 20_000, attributes: 100 };

export interface Attribute {
  readonly text: string;
  readonly location: Location;
}

export type Attributes = ReadonlyMap<string, Attribute>;

export interface DotElement {
  readonly attributes: Map<string, Attribute>;
  /** Where it is first named. */
  readonly location: Location;
}

export interface DotNode extends DotElement {
  readonly name: string;
}

export interface DotEdge extends DotElement {
  readonly from: DotNode;
  readonly to: DotNode;
}

export interface DotGraph extends DotElement {
  readonly name: string | undefined;
  readonly nodes: readonly DotNode[];
  readonly edges: readonly DotEdge[];
}

function requireWithin(limit: keyof typeof LIMITS, count: number, location: Location): void {
  if (count > LIMITS[limit])
    throw new InputError(`more than the limit of ${grouped(LIMITS[limit])} ${limit}`, location);
}

/** A string or a line's HTML label, which stay; then a comment, or a semicolon behind a brace. */
const UNWANTED = /"(?:[^"\\]|\\[^])*"?|=\s*<.*|(\/\/.*|\/\*[^]*?(?:\*\/|$)|\}\s*;)/g;

/** Graphviz takes comments anywhere, and `{ … };`, but the parser does not. Positions stay. */
const blanked = (text: string): string =>
  text.replace(UNWANTED, (all, unwanted?: string) =>
    unwanted ? unwanted.replace(/(?!^\})[^\n]/g, " ") : all,
  );

const STATEMENT_ADVICE =
  'expected a node, an edge, an attribute or "}"; a name with punctuation goes in quotes';

function syntaxError(error: unknown, { name: file, text }: SourceText): InputError {
  const { cause } = error as { cause?: { location?: FileRange } };
  if (cause instanceof RangeError) return new InputError("subgraphs nest too deeply", { file });
  const start = cause?.location?.start;
  if (!start) return new InputError(`DOT syntax error: ${messageOf(error)}`, { file });
  const rest = text.slice(start.offset).split("\n", 1)[0];
  const place = start.offset >= text.length ? "the end of the file" : rest && quote(rest);
  const advice = messageOf(error)
    .replace(/^Expected .*"subgraph".*/s, STATEMENT_ADVICE)
    .replace(/^Expected (?:"#", "\/\*", "\/\/", )?(.*) but .*/s, "expected $1")
    .replace(/"<", "\\"", (.*)NUMBER, (or )?UNICODE_STRING/, "$1$2a name")
    .replace(/ at line \d+.*/s, "");
  const problem = `DOT syntax error at ${place || "the end of the line"}: ${advice}`;
  return new InputError(problem, { file, line: start.line });
}

async function parseDot(source: SourceText): Promise<DotASTNode> {
  requireWithin("characters", source.text.length, { file: source.name });
  const { parse } = await import("@ts-graphviz/ast");
  const text = normaliseText(source.text);
  try {
    // The length of the text bounds the tree.
    return parse(blanked(text), { maxASTNodes: 0 });
  } catch (error) {
    throw syntaxError(error, { ...source, text });
  }
}

type Scope = Record<"Graph" | "Node" | "Edge", Map<string, Attribute>>;
type Settings = readonly (AttributeASTNode | CommentASTNode)[];

class Flattener {
  readonly nodes = new Map<string, DotNode>();
  readonly edges: DotEdge[] = [];
  /** A strict graph has one edge at most from a node to another. */
  readonly #edgesByEnds = new Map<string, DotEdge>();
  #edgeCount = 0;

  constructor(
    private readonly file: string,
    private readonly strict: boolean,
  ) {}

  /** Gives the attributes of the graph or subgraph itself. */
  read(statements: readonly ClusterStatementASTNode[], outer?: Scope): Scope["Graph"] {
    const scope: Scope = {
      Graph: new Map(),
      Node: new Map(outer?.Node),
      Edge: new Map(outer?.Edge),
    };
    for (const own of statements) {
      if (own.type === "Attribute") this.#set(scope.Graph, [own]);
      else if (own.type === "AttributeList") this.#set(scope[own.kind], own.children);
      else if (own.type === "Node") this.#set(this.#node(own.id, scope).attributes, own.children);
      else if (own.type === "Edge") this.#chain(own, scope);
      else if (own.type === "Subgraph") this.read(own.children, scope);
    }
    return scope.Graph;
  }

  locationOf({ location }: { location?: FileRange }): Location {
    return { file: this.file, line: location?.start.line };
  }

  #set(attributes: Map<string, Attribute>, settings: Settings): void {
    for (const own of settings) {
      if (own.type === "Comment") continue;
      const location = this.locationOf(own);
      attributes.set(own.key.value, { text: own.value.value, location });
      requireWithin("attributes", attributes.size, location);
    }
  }

  #node(id: LiteralASTNode, scope: Scope): DotNode {
    const known = this.nodes.get(id.value);
    if (known) return known;
    const node = { name: id.value, attributes: new Map(scope.Node), location: this.locationOf(id) };
    this.nodes.set(node.name, node);
    requireWithin("nodes", this.nodes.size, node.location);
    return node;
  }

  #chain(statement: EdgeASTNode, scope: Scope): void {
    const location = this.locationOf(statement);
    const given = new Map<string, Attribute>();
    this.#set(given, statement.children);
    const groups = statement.targets.map((target) =>
      (target.type === "NodeRef" ? [target] : target.children).map(({ id }) =>
        this.#node(id, scope),
      ),
    );
    for (let step = 1; step < groups.length; step++) {
      for (const from of groups[step - 1]) {
        for (const to of groups[step]) {
          const edge = this.#add({ from, to, attributes: new Map(scope.Edge), location });
          for (const [key, value] of given) edge.attributes.set(key, value);
        }
      }
    }
  }

  #add(edge: DotEdge): DotEdge {
    requireWithin("edges", ++this.#edgeCount, edge.location);
    if (this.strict) {
      const ends = JSON.stringify([edge.from.name, edge.to.name]);
      const known = this.#edgesByEnds.get(ends);
      if (known) return known;
      this.#edgesByEnds.set(ends, edge);
    }
    this.edges.push(edge);
    return edge;
  }
}

export async function readDot(source: SourceText): Promise<DotGraph> {
  const file = source.name;
  const [graph] = (await parseDot(source)).children.filter((own) => own.type === "Graph");
  const flattener = new Flattener(file, graph.strict);
  const location = flattener.locationOf(graph);
  if (!graph.directed)
    throw new InputError('data flows one way, so write "digraph" and "->"', location);
  const attributes = flattener.read(graph.children);
  const { nodes, edges } = flattener;
  return { name: graph.id?.value, attributes, location, nodes: [...nodes.values()], edges };
}
