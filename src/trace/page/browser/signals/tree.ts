/** The signals by their scopes, and the search among them. */
import { matchesGlob } from "../../../glob.js";
import type { RecordedSignal } from "../../../recording/recording.js";

export interface TreeNode {
  readonly name: string;
  readonly depth: number;
  /** All in a scope, or the one that this is. */
  readonly paths: string[];
  readonly signal?: RecordedSignal;
  readonly children: TreeNode[];
  open: boolean;
}

/** A scope this small starts open. */
const FEW_SIGNALS = 40;

export function treeOf(signals: readonly RecordedSignal[]): TreeNode[] {
  const roots: TreeNode[] = [];
  const scopes = new Map<string, TreeNode>();
  for (const signal of signals) {
    const names = signal.name.split(".");
    let siblings = roots;
    for (let depth = 0; depth < names.length - 1; depth++) {
      const path = names.slice(0, depth + 1).join(".");
      let scope = scopes.get(path);
      if (!scope) {
        const open = signals.length <= FEW_SIGNALS || path === "core";
        scope = { name: names[depth], depth, paths: [], children: [], open };
        scopes.set(path, scope);
        siblings.push(scope);
      }
      scope.paths.push(signal.name);
      siblings = scope.children;
    }
    siblings.push(leafOf(signal, names.length - 1, names[names.length - 1]));
  }
  return roots;
}

const leafOf = (signal: RecordedSignal, depth: number, name: string): TreeNode => {
  return { name, depth, paths: [signal.name], signal, children: [], open: false };
};

const NATURAL = new Intl.Collator("en", { numeric: true });

/** Scopes by name, and then signals as their component declares them. */
const inListOrder = (a: TreeNode, b: TreeNode): number =>
  a.signal || b.signal ? Number(!!a.signal) - Number(!!b.signal) : NATURAL.compare(a.name, b.name);

/** What is in view. */
export function unfolded(nodes: readonly TreeNode[]): TreeNode[] {
  return nodes
    .toSorted(inListOrder)
    .flatMap((node) => [node, ...(node.open ? unfolded(node.children) : [])]);
}

/** Every word must be in the path, in any case. One with `*` or `?` is a glob that must end it. */
export function search(signals: readonly RecordedSignal[], query: string): TreeNode[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const fits = (path: string, word: string): boolean =>
    /[*?]/.test(word) ? matchesGlob(`*${word}`, path) : path.includes(word);
  return signals
    .filter(({ name }) => words.every((word) => fits(name.toLowerCase(), word)))
    .map((signal) => leafOf(signal, 0, signal.name));
}
