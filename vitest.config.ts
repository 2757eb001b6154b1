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

export default defineConfig({
  plugins: [plainModules],
  test: {
    include: ["test/**/*.test.ts"],
    server: { deps: { external: [/\/\.compiled\//] } },
    // By default one core is left idle, which on two is half of the machine.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
