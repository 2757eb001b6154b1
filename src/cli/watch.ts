// --watch: runs a command in a process of its own, and again whenever a file that it has read changes.
import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { entriesOf } from "./folders.js";
import { refuse } from "./supervisor.js";
import { type Noted, stampOf, WATCH_LIST } from "./watched.js";

/** Polling sees a save that replaces the file, and works on network and container mounts, where events get lost. */
const POLL_MS = 200;

function hasChanged({ path, stamp, folder }: Noted): boolean {
  if (folder === undefined) return stampOf(path) !== stamp;
  try {
    return entriesOf(folder.name).join("\0") !== folder.entries.join("\0");
  } catch {
    return true;
  }
}

export function watch(args: readonly string[]): void {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const rest = args.filter((arg, index) => arg !== "--watch" || index > end);
  if (rest.includes("-")) refuse("--watch cannot read standard input again; name a file", args);
  if (rest.length === 0 || ["worker", "playground", "lsp"].includes(rest[0])) {
    refuse("--watch is for a command that reads files and ends, as in sscc test --watch", args);
  }
  const folder = mkdtempSync(join(tmpdir(), "sscc-watch-"));
  const list = join(folder, "files");
  const say = (text: string): void => void process.stderr.write(`sscc: ${text}\n`);
  let child: ChildProcess | undefined;
  let code = 0;
  let next: "wait" | "rerun" | "quit" = "wait";

  /** The last line may be half written. */
  const noted = (): Noted[] =>
    readFileSync(list, "utf8")
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line) as Noted);

  function start(): void {
    next = "wait";
    writeFileSync(list, "");
    child = spawn(process.execPath, [...process.execArgv, process.argv[1], ...rest], {
      env: { ...process.env, [WATCH_LIST]: list },
      stdio: ["ignore", "inherit", "inherit"],
    });
    child.on("error", (error) => refuse(`cannot start the command: ${error.message}`, args));
    child.on("exit", (status) => {
      [child, code] = [undefined, status ?? 3];
      if (next === "rerun") return start();
      // A command that has read nothing, as after a misspelt flag, would only say the same again.
      if (next === "quit" || noted().length === 0) process.exit(code);
      say(`exit ${code}; waiting for a change (Ctrl-C ends)`);
    });
  }

  setInterval(() => {
    const changed = next === "wait" ? noted().find(hasChanged) : undefined;
    if (changed === undefined) return;
    next = "rerun";
    if (process.stderr.isTTY) process.stderr.write("\x1b[2J\x1b[H");
    say(`${JSON.stringify(relative(".", changed.path) || ".").slice(1, -1)} has changed`);
    if (child === undefined) start();
    else child.kill();
  }, POLL_MS);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => {
      next = "quit";
      if (child === undefined) process.exit(code);
      child.kill(signal);
    });
  }
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  start();
}
