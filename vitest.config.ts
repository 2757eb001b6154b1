import { cpSync, rmSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { buildSync } from "esbuild";
import { defineConfig, type Plugin } from "vitest/config";

const [SOURCE, COMPILED] = ["src", ".compiled"].map((name) => join(import.meta.dirname, name));

/**
 * Gives the tests src/ as plain modules that Node imports itself. Vitest's own loader turns each use of an import into
 * a call, which halves the engine's speed. So `vi.mock` does not reach into src/, and watch mode does not see it change.
 */
const plainModules: Plugin = {
  name: "plain-modules",
  enforce: "pre",
  configureServer() {
    rmSync(COMPILED, { recursive: true, force: true });
    buildSync({ entryPoints: ["src/**/*.ts"], outdir: COMPILED, target: "node20", sourcemap: "linked" });
    cpSync(join(SOURCE, "generated/makeRecipe.cjs"), join(COMPILED, "generated/makeRecipe.cjs"));
  },
  resolveId(name, importer) {
    if (importer === undefined || !name.startsWith(".")) return undefined;
    const within = relative(SOURCE, resolve(importer, "..", name));
    return within.startsWith("..") ? undefined : join(COMPILED, within);
  },
};

/** These need a thread in which Z3 has never been loaded. */
const ALONE = ["test/maude/command/solver-loading.test.ts"];

export default defineConfig({
  plugins: [plainModules],
  test: {
    server: { deps: { external: [/\/\.compiled\//] } },
    // A new process for each file would load Z3 and optimise the engine again.
    poolOptions: { forks: { isolate: false } },
    projects: [
      { extends: true, test: { name: "shared", include: ["test/**/*.test.ts"], exclude: ALONE } },
      { extends: true, test: { name: "alone", include: ALONE, pool: "threads" } },
    ],
    setupFiles: "test/setup.ts",
    // By default one core is left idle, which on two is half of the machine.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
