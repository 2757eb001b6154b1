#!/usr/bin/env node
// The command's entry. It is built as CommonJS and loads little, since every millisecond here is paid by every command.
import { type BundleName, loadBundle } from "./code-cache.js";
import { hasFlag } from "./launch.js";
import { isForMaude, mayBeShort, needsModules } from "./route.js";

async function main(args: readonly string[]): Promise<void> {
  if (hasFlag(args, "--watch")) return (await import("./watch.js")).watch(args);
  const maude = isForMaude(args);
  const { code, unread } =
    maude && mayBeShort(args) ? await loadBundle(__dirname, "maude-bundle").exports.runIfShort(args) : {};
  if (code !== undefined) process.exit(code);
  const bundle: BundleName = maude ? "maude-bundle" : "analysis-bundle";
  const entry = !maude && needsModules(args) ? [`${__dirname}/command.js`] : [`${__dirname}/bundle-thread.cjs`, bundle];
  await (await import("./supervisor.js")).supervise(entry, args, unread);
}

// The guard on memory and the loading of Z3 rest on this function. It came with 20.16 and 22.3, and no 21 has it.
if (typeof process.getBuiltinModule === "function") void main(process.argv.slice(2));
else {
  console.error(`sscc: this is Node ${process.versions.node}; sscc needs 20.16 or a later 20, or 22.3 or later`);
  process.exitCode = 2;
}
