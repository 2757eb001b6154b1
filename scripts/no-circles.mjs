// An ESLint rule: no file may reach itself through imports of values.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";

const IMPORT = /^(?:import|export) (?!type )(?:[^;"]* from )?"(\.[^"]*)\.js"/gm;
const imports = new Map();

const targetOf = (file, path) => resolve(dirname(file), `${path}.ts`);

function importsOf(file) {
  if (!imports.has(file)) {
    const text = existsSync(file) ? readFileSync(file, "utf8") : "";
    imports.set(
      file,
      [...text.matchAll(IMPORT)].map(([, path]) => targetOf(file, path)),
    );
  }
  return imports.get(file);
}

/** A shortest chain of imports from one file to another. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, path] of chains) {
    if (file === to) return path;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...path, next]);
  }
  return undefined;
}

export default {
  meta: { type: "problem", schema: [] },
  create({ filename, cwd, report }) {
    const check = ({ source, importKind, exportKind }) => {
      if (!source?.value.startsWith(".") || (importKind ?? exportKind) === "type") return;
      const circle = chain(targetOf(filename, source.value.replace(/\.js$/, "")), filename);
      if (circle === undefined) return;
      const files = circle.map((file) => relative(cwd, file));
      report({ node: source, message: `This import closes a circle: ${files.join(" → ")}.` });
    };
    return { ImportDeclaration: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
  },
};
