// Writes src/generated: a ready-made recipe for each Ohm grammar, and the text of rules/ and theories/.
// The product then reads no file of its own at run time, in Node or in a browser.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import * as ohm from "ohm-js";
import { reportAssets } from "./report-assets.js";
import { trampolines } from "./trampolines.js";
import { commonSentences } from "./common-sentences.js";

const root = join(dirname(fileURLToPath(import.meta.url)), "..");

function filesUnder(folder: string, extension: string): string[] {
  if (!existsSync(join(root, folder))) return [];
  return readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(extension))
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
    .sort();
}

const read = (path: string): string => readFileSync(join(root, path), "utf8");

function emit(name: string, text: string): void {
  const path = `src/generated/${name}`;
  mkdirSync(dirname(join(root, path)), { recursive: true });
  if (!existsSync(join(root, path)) || read(path) !== text) writeFileSync(join(root, path), text);
}

/** `src/**\/name.ohm` becomes `generated/grammars/name.ts`, whose default export builds the grammar on first use. */
function emitGrammars(): void {
  // Ohm takes as long to start as all the rest, and only `require` can put that off without waiting for a promise.
  emit("makeRecipe.cjs", `module.exports = (recipe) => require("ohm-js").makeRecipe(recipe);\n`);
  emit(
    "makeRecipe.d.cts",
    `declare function makeRecipe(recipe: string): import("ohm-js").Grammar;\nexport = makeRecipe;\n`,
  );
  const known: Record<string, ohm.Grammar> = {};
  let waiting = filesUnder("src", ".ohm");
  while (waiting.length > 0) {
    const parentOf = (path: string): string | undefined => /^\w+\s*<:\s*(\w+)/m.exec(read(path))?.[1];
    const ready = waiting.filter((path) => parentOf(path) === undefined || parentOf(path)! in known);
    if (ready.length === 0) throw new Error(`no parent grammar for ${waiting.join(", ")}`);
    for (const path of ready) {
      const grammar = ohm.grammar(read(path), known);
      known[grammar.name] = grammar;
      const recipe = (grammar as unknown as { toRecipe(): string }).toRecipe();
      emit(
        `grammars/${basename(path, ".ohm")}.ts`,
        `import type { Grammar } from "ohm-js";\n` +
          `import makeRecipe from "../makeRecipe.cjs";\n` +
          `let grammar: Grammar | undefined;\n` +
          `export default (): Grammar => (grammar ??= makeRecipe(${JSON.stringify(recipe)}));\n`,
      );
    }
    waiting = waiting.filter((path) => !ready.includes(path));
  }
}

function emitTexts(name: string, paths: string[]): void {
  const texts = Object.fromEntries(paths.map((path) => [path, read(path)]));
  emit(`${name}.ts`, `export const ${name}: Readonly<Record<string, string>> = ${JSON.stringify(texts, null, 1)};\n`);
}

/** Ohm's answer for each skeleton in the library and among the common sentences, so that reading them needs no Ohm. */
async function emitShapes(paths: string[]): Promise<void> {
  const table = (shapes: Record<string, string>): string =>
    `export const knownShapes: Readonly<Record<string, string>> = ${JSON.stringify(shapes, null, 1)};\n`;
  if (!existsSync(join(root, "src/generated/knownShapes.ts"))) emit("knownShapes.ts", table({}));
  const { Reader } = await import("../src/maude/syntax/reader.js");
  const { shapes } = await import("../src/maude/syntax/skeleton.js");
  const { knownShapes } = await import("../src/generated/knownShapes.js");
  // The table of an earlier build may be of another grammar.
  for (const key of Object.keys(knownShapes)) Reflect.deleteProperty(knownShapes, key);
  for (const text of [...paths.map(read), commonSentences]) {
    const reader = new Reader({ name: "", text });
    while (reader.next() !== undefined);
  }
  const matched = [...shapes].filter(([, shape]) => !("expected" in shape));
  emit("knownShapes.ts", table(Object.fromEntries(matched.map(([key, shape]) => [key, JSON.stringify(shape)]))));
}

const library = [...filesUnder("rules", ".maude"), ...filesUnder("theories", ".maude")];
emitGrammars();
emitTexts("maudeFiles", library);
await emitShapes(library);
emit("trampolines.ts", await trampolines());
emit("reportAssets.ts", reportAssets(root));
const { version } = JSON.parse(read("package.json")) as { version: string };
emit("version.ts", `export const version: string = ${JSON.stringify(version)};\n`);
