import { appendFileSync, mkdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface, type CompleterResult } from "node:readline";
import { ReadStream, WriteStream } from "node:tty";
import { Interrupted } from "../diagnostic/interrupt.js";
import { wordsAfter } from "../maude/command/completion.js";
import type { Session } from "../maude/command/session.js";
import { forgetInterrupts } from "./interruption.js";
import type { Flags } from "./maude-flags.js";
import type { Folders } from "./maude-folders.js";
import { Lines } from "./maude-input.js";
import { stderr, stdout } from "./output.js";

const BANNER = "sscc reads Maude's modules and commands. Tab completes, Ctrl-C stops a computation, and q leaves.\n";
const HISTORY_LINES = 1000;

/** An empty SSCC_HISTORY keeps none. */
const historyPath = (): string =>
  process.env.SSCC_HISTORY ?? join(process.env.XDG_STATE_HOME || join(homedir(), ".local", "state"), "sscc", "history");

function recall(): string[] {
  try {
    return readFileSync(historyPath(), "utf8").split("\n").filter(Boolean).slice(-HISTORY_LINES).reverse();
  } catch {
    return [];
  }
}

function record(line: string): void {
  try {
    mkdirSync(dirname(historyPath()), { recursive: true });
    appendFileSync(historyPath(), `${line}\n`, { mode: 0o600 });
  } catch {
    // The history then lasts as long as the session.
  }
}

function complete(session: Session, folders: Folders, line: string): CompleterResult {
  const path = /^\s*(?:s?load|in|cd|pushd|ls)\s+(\S*)$/.exec(line)?.[1];
  const start = path ?? /[^\s()[\]{},]*$/.exec(line)![0];
  const words =
    path === undefined
      ? wordsAfter(session.workspace, line.slice(0, line.length - start.length))
      : folders.complete(path);
  return [[...new Set(words)].filter((word) => word.startsWith(start)).sort(), start];
}

/** Reads from the terminal until `quit` or Ctrl-D. */
export async function readEvalPrint(
  session: Session,
  terminal: { folders: Folders; width?: number },
  flags: Flags,
): Promise<void> {
  if (flags.banner) stdout.write(BANNER);
  const input = new ReadStream(0);
  const editing = flags.editing && stdout.terminal;
  const output = stdout.terminal ? new WriteStream(1) : undefined;
  if (flags.wrap && output?.columns) terminal.width = output.columns;
  const editor = createInterface({
    input,
    output,
    terminal: editing,
    history: recall(),
    historySize: HISTORY_LINES,
    removeHistoryDuplicates: true,
    completer: (line: string) => complete(session, terminal.folders, line),
  });
  const lines = new Lines(session, "<prompt>", "typed");
  const ask = (): void => {
    editor.setPrompt(lines.isIncomplete ? "> " : "sscc> ");
    editor.prompt();
  };
  editor.on("SIGINT", () => {
    editor.write(null, { ctrl: true, name: "e" });
    editor.write(null, { ctrl: true, name: "u" });
    lines.discard();
    stdout.write("^C\n");
    ask();
  });
  ask();
  for await (const line of editor) {
    if (line.trim() !== "") record(line);
    // Only outside raw mode does Ctrl-C become a signal, which reaches a computation.
    if (editing) input.setRawMode(false);
    try {
      await lines.feed(`${line}\n`);
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
      stderr.write("\nInterrupted. The modules are as they were.\n");
    }
    forgetInterrupts();
    if (session.ended) break;
    if (editing) input.setRawMode(true);
    ask();
  }
  if (!session.ended) stdout.write("\n");
  editor.close();
}
