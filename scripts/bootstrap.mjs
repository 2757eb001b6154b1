// Makes a fresh clone ready for `npm start` and `npm test`, with nothing but Node and npm: it installs the packages
// if there is no node_modules, and builds if dist/ is missing or older than a source. It writes to standard error only.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, realpathSync, statSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const SOURCES = ["src", "rules", "theories", "examples", "scripts"];

// Under `npm install -g .` or `npm pack --dry-run`, the inner npm would inherit those settings.
const INHERITED = /^npm_config_(global|location|prefix|dry_run|omit|production)$/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name)));

function execute(command, args, shell = false) {
  const { status, error } = spawnSync(command, args, { cwd: root, env, stdio: ["ignore", 2, 2], shell });
  if (error) console.error(`cannot start ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function isStale() {
  const built = Math.min(modified("dist/sscc.cjs"), modified("dist/playground/index.html"));
  const within = (folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name));
  const paths = SOURCES.filter((folder) => existsSync(join(root, folder))).flatMap(within);
  return !existsSync(join(root, "src/generated")) || [...paths, "package.json"].some((path) => modified(path) > built);
}

if (typeof process.getBuiltinModule !== "function") {
  console.error(`This is Node ${process.versions.node}; sscc needs 20.16 or a later 20, or 22.3 or later.`);
  process.exit(2);
}
// For `npm install -g GIT-URL`, npm prepares a temporary clone with a second npm that inherits -g, and so links the
// clone into the very folder that the first is about to fill. This gives that folder back; the first npm then runs this
// script again. package.json has a bundled dependency so that npm fills the folder only after this, and not meanwhile.
if (process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global_prefix) {
  const link = join(
    process.env.npm_config_global_prefix,
    process.platform === "win32" ? "" : "lib",
    "node_modules/sscc",
  );
  if (existsSync(link) && realpathSync(link) === realpathSync(root)) {
    unlinkSync(link);
    mkdirSync(link);
    process.exit(0);
  }
}
if (!existsSync(join(root, "node_modules"))) {
  console.error("Installing packages; this happens once.");
  const flags = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
  execute("npm", ["ci", ...flags], process.platform === "win32");
}
if (!existsSync(join(root, "node_modules/tsx"))) {
  console.error("node_modules lacks the tools that build sscc. Run: npm ci --include=dev");
  process.exit(1);
}
if (process.env.npm_lifecycle_event === "test") {
  console.error("This runs every test. For one part, name its folder or file: npm test -- test/cli");
}
const whole = process.argv.includes("--whole");
if (whole || isStale())
  execute(process.execPath, ["--import", "tsx", "scripts/build.ts", ...(whole ? [] : ["--quick", "--playground"])]);
