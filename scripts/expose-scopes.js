// A build step, for the bundler and for the tests: has each hardware module register its top-level
// names, so that the kernel can specialise its functions, and the compiled engine can read the
// instruction table. See src/kernel/specialise/scopes.ts.
import { join } from "node:path";
import ts from "typescript";
import { root } from "./stamp.js";

const EXPOSED =
  /\/src\/(hardware\/.*|isa\/vex\/(encoding|forms|operations)|isa\/(words|c62x\/semantics)|machine\/rvex-core|support\/numbers)\.ts$/;
const REGISTRY = join(root, "src/kernel/specialise/scopes.ts");

function namesIn(binding) {
  return ts.isIdentifier(binding)
    ? [binding.text]
    : binding.elements.flatMap(({ name }) => namesIn(name));
}

function declaredBy(statement) {
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.flatMap(({ name }) => namesIn(name));
  }
  return ts.isClassDeclaration(statement) || ts.isFunctionDeclaration(statement)
    ? [statement.name.text]
    : [];
}

function importedBy(statement) {
  const clause = ts.isImportDeclaration(statement) && statement.importClause;
  if (!clause || clause.isTypeOnly) return [];
  return clause.namedBindings.elements
    .filter(({ isTypeOnly }) => !isTypeOnly)
    .map(({ name }) => name.text);
}

export const exposeScopes = {
  name: "expose-scopes",
  enforce: "pre",
  transform(code, id) {
    if (!EXPOSED.test(id.replaceAll("\\", "/"))) return undefined;
    const { statements } = ts.createSourceFile(id, code, ts.ScriptTarget.Latest);
    const getters = (names) => `[${statements.flatMap(names).map((name) => `() => ${name}`)}]`;
    const registration = `import { exposeScope } from ${JSON.stringify(REGISTRY)};
      exposeScope(${getters(declaredBy)}, ${getters(importedBy)});`;
    return { code: `${code}\n${registration}\n`, map: null };
  },
};
