import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../diagnostic/errors.js";
import { fileFailure } from "./file-failure.js";
import { writeTogether } from "./saving.js";

/** From the name of each of the playground's files to its path. */
export type PlaygroundFiles = ReadonlyMap<string, string>;

/** The package leaves Z3's WebAssembly out of the folder, as it depends on a package that has it. */
export function playgroundFiles(folder = fileURLToPath(new URL("./playground", import.meta.url))): PlaygroundFiles {
  if (!existsSync(join(folder, "index.html"))) {
    throw new InputError("the playground has not been built", undefined, "Run: npm run build");
  }
  const solver = createRequire(import.meta.url).resolve("z3-solver/build/z3-built.wasm");
  return new Map([
    ["z3-built.wasm", solver],
    ...readdirSync(folder).map((name) => [name, join(folder, name)] as const),
  ]);
}

/** It replaces no file, unless the folder holds an earlier export. */
export function exportFiles(files: PlaygroundFiles, folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    const present = readdirSync(folder).filter((name) => files.has(name));
    const earlier =
      present.includes("index.html") &&
      readFileSync(join(folder, "index.html"), "utf8").includes("<title>sscc playground</title>");
    if (present.length > 0 && !earlier) {
      throw new InputError(`--export would overwrite ${join(folder, present[0])}`, undefined, "Name another folder.");
    }
    writeTogether([...files].map(([name, path]) => [join(folder, name), readFileSync(path)]));
  } catch (error) {
    throw fileFailure("write", folder, error);
  }
}
