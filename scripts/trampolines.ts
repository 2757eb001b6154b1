// Assembles src/solver/*.wat, with one function for each `invoke_SIGNATURE` that Z3's script has.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import loadWabt from "wabt";

const TYPES: Record<string, string> = { i: "i32", j: "i64", f: "f32", d: "f64" };

/** Emscripten writes a signature as its result and then its parameters, a letter each. */
function wordsFor(signature: string, index: number): Record<string, string> {
  const [result, ...parameters] = [...signature].map((letter) => TYPES[letter]);
  return {
    NAME: `invoke_${signature}`,
    INDEX: String(index),
    PARAMETERS: parameters.map((type, i) => `(param $x${i} ${type})`).join(" "),
    TYPES: `(param ${parameters.join(" ")})`,
    ARGUMENTS: parameters.map((_, i) => `(local.get $x${i})`).join(" "),
    RESULT: result === undefined ? "" : `(result ${result})`,
    ZERO: result === undefined ? "" : `(${result}.const 0)`,
  };
}

/** The text of src/generated/trampolines.ts. */
export async function trampolines(): Promise<string> {
  const script = readFileSync(createRequire(import.meta.url).resolve("z3-solver/build/z3-built.js"), "utf8");
  const signatures = [...script.matchAll(/^function invoke_([vijfd]+)\(/gm)].map((found) => found[1]);
  const repeated = (_: string, text: string): string =>
    signatures
      .map(wordsFor)
      .map((words) => text.replace(/\b[A-Z]+\b/g, (word) => words[word]))
      .join("");
  const wabt = await loadWabt();
  const assembled = (name: string): string => {
    const text = readFileSync(new URL(`../src/solver/${name}.wat`, import.meta.url), "utf8")
      .replace("COUNT", String(signatures.length))
      .replace(/;; for each signature([^]*);; end/, repeated);
    const { buffer } = wabt.parseWat(`${name}.wat`, text, { exceptions: true }).toBinary({});
    return `export const ${name} = /* @__PURE__ */ new Uint8Array([${buffer}]);\n`;
  };
  return assembled("forwarders") + assembled("invokers");
}
