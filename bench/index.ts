// `npm run bench [NAME…] [FOLDER…]` runs the benchmarks of this folder, one process each, and exits 1 if a target is missed.
// The Maude files of each FOLDER are the input of `outside`. With no NAME, all the benchmarks run.
// They are bundled as the product is, since tsx adds work to every closure.
import { spawnSync } from "node:child_process";
import { readdirSync, rmSync, statSync } from "node:fs";
import { cpus } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const available = readdirSync(join(root, "bench"))
  .filter((file) => file.endsWith(".ts") && !["index.ts", "harness.ts"].includes(file))
  .map((file) => file.slice(0, -3));
// npm runs a script in the package's root, and says where it was called.
const pathOf = (arg: string): string => resolve(process.env.INIT_CWD ?? "", arg);
const isFolder = (arg: string): boolean =>
  !available.includes(arg) && statSync(pathOf(arg), { throwIfNoEntry: false })?.isDirectory() === true;
const folders = process.argv.slice(2).filter(isFolder).map(pathOf);
const named = process.argv.slice(2).filter((arg) => !isFolder(arg));
const others = (named.length > 0 ? named : available).filter((name) => name !== "outside");
const wanted = folders.length > 0 ? ["outside", ...others] : others;
const empty = folders.find((folder) => !readdirSync(folder).some((file) => file.endsWith(".maude")));
if (empty !== undefined || (folders.length === 0 && named.includes("outside"))) {
  console.error(`The benchmark outside needs a folder of .maude files${empty ? `, and ${empty} has none` : ""}.`);
  process.exit(2);
}

const unknown = wanted.filter((name) => !available.includes(name));
if (unknown.length > 0) {
  console.error(`There is no benchmark or folder ${unknown.join(", ")}. There are: ${available.join(", ")}.`);
  process.exit(2);
}
const maude = spawnSync("maude", ["--version"], { encoding: "utf8" });
if (maude.error !== undefined) {
  console.error("The benchmarks measure beside Maude, which is not on the PATH. On Debian: apt-get install maude");
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, Maude ${maude.stdout.trim()}`);
// Node reads these certificates at every start, which would count against each short process.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
for (const name of wanted) {
  console.log(`\n## ${name}`);
  // Beside the product's chunks, where threads find their entries.
  const outfile = join(root, "dist", `bench-${name}.js`);
  await build({
    entryPoints: [join(root, "bench", `${name}.ts`)],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
    define: { PARALLEL_MODULE: JSON.stringify("./parallel.js") },
  });
  const flags = ["--expose-gc", "--min-semi-space-size=16", "--max-semi-space-size=16"];
  const { status } = spawnSync(process.execPath, [...flags, outfile, ...(name === "outside" ? folders : [])], {
    cwd: root,
    env,
    stdio: "inherit",
  });
  rmSync(outfile);
  if (status !== 0) process.exitCode = 1;
}
