// Bundles the command and the library into dist/. With --quick, it leaves out the type declarations,
// and unless --playground is given too, the playground.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type BuildOptions, type Metafile } from "esbuild";
import { type BundleName, loadBundle } from "../src/cli/code-cache.js";
import "./generate.js";
import { notices } from "./notices.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
const require = createRequire(import.meta.url);

/** These find files of their own at run time, or are large and seldom needed. */
const PACKAGES = [
  "z3-solver",
  "piscina",
  "bullmq",
  "ioredis",
  "@observablehq/plot",
  "@viz-js/viz",
  "linkedom",
  "vscode-languageserver",
  "vscode-languageserver-textdocument",
];

const FOR_NODE = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20",
  external: [...PACKAGES, "commander"],
  logLevel: "warning",
  metafile: true,
} satisfies BuildOptions;

/** Entries and chunks lie side by side, so that any chunk finds a thread's entry or the parallel module as `./NAME.js`. */
async function buildModules(): Promise<Metafile> {
  const { metafile } = await build({
    ...FOR_NODE,
    entryPoints: {
      index: "src/index.ts",
      command: "src/cli/command.ts",
      parallel: "src/parallel/index.ts",
      thread: "src/parallel/thread.ts",
    },
    outdir: dist,
    splitting: true,
    format: "esm",
    define: { PARALLEL_MODULE: JSON.stringify("./parallel.js") },
  });
  return metafile;
}

/** Node starts a CommonJS file sooner than a module, so long as nothing in it calls `import()`. */
const COMMON_JS = { ...FOR_NODE, format: "cjs", supported: { "dynamic-import": false } } satisfies BuildOptions;

async function buildLaunchers(): Promise<void> {
  const entryPoints = ["src/cli/sscc.ts", "src/cli/bundle-thread.ts"];
  await build({ ...COMMON_JS, entryPoints, outdir: dist, outExtension: { ".js": ".cjs" } });
  writeFileSync(join(dist, "sscc.js"), `#!/usr/bin/env node\nimport "./sscc.cjs";\n`, { mode: 0o755 });
}

/** V8 compiles a function when it is first called, so the cache is taken after a command has called most of them. */
async function buildBundle(name: BundleName, command: string[]): Promise<Metafile> {
  const [outfile, cache] = [join(dist, `${name}.js`), join(dist, `${name}.cache`)];
  const { metafile } = await build({
    ...COMMON_JS,
    entryPoints: [`src/cli/${name}.ts`],
    outfile,
    // A command that would import one of the last four is run from the modules.
    external: [...PACKAGES, "../report.js", "../language-server.js", "./playground-files.js", "./playground-server.js"],
    minifyWhitespace: true,
    lineLimit: 500,
    define: { "import.meta.url": "bundleUrl" },
    banner: { js: `(function (module, require, bundleUrl) { "use strict";` },
    footer: { js: "})" },
  });
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(outfile, readFileSync(outfile, "utf8").replace(/[\x80-\uffff]/g, escape));
  writeFileSync(cache, "");
  const { script, exports } = loadBundle(dist, name, require);
  if (!(await exports.warmUp(command)))
    console.warn(`sscc ${command.join(" ")} failed, so sscc will start more slowly.`);
  writeFileSync(cache, script.createCachedData());
  return metafile;
}

function declareTypes(): void {
  const args = [require.resolve("typescript/bin/tsc"), "-p", "tsconfig.types.json"];
  execFileSync(process.execPath, args, { cwd: root, stdio: "inherit" });
}

rmSync(dist, { recursive: true, force: true });
const metafiles = await Promise.all([
  buildModules(),
  buildBundle("maude-bundle", [join(root, "scripts/warm-up.maude")]),
  buildBundle("analysis-bundle", ["run", join(root, "examples/tasks.sscc"), "--seed", "1"]),
]);
writeFileSync(join(dist, "licences.txt"), notices(metafiles));
const quick = process.argv.includes("--quick");
if (!quick || process.argv.includes("--playground")) {
  await (await import("./build-playground.js")).buildPlayground(join(dist, "playground"));
}
if (!quick) declareTypes();
// Last, since the entry's presence tells scripts/bootstrap.mjs that the build is whole.
await buildLaunchers();
