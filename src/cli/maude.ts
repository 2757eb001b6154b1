// `sscc FILE.maude…` and the bare `sscc`: Maude's command line.
import { Session, type Console } from "../maude/command/session.js";
import { EXIT, reportFailure, reportWarning } from "./failure.js";
import { readSource } from "./files.js";
import { pollInterrupts } from "./interruption.js";
import { parseFlags, type Flags } from "./maude-flags.js";
import { Folders } from "./maude-folders.js";
import { readPiped } from "./maude-input.js";
import { isTerminal, stderr, stdout, showCode } from "./output.js";

const DEFAULT_WIDTH = 80;

class Terminal implements Console {
  /** Bad input outranks a limit, as it may be the cause of one. */
  exitCode: number = EXIT.done;
  width: number | undefined;
  readonly seed: number;
  readonly folders = new Folders();
  private asked = { at: -Infinity, cpu: 0 };

  constructor(private readonly flags: Flags) {
    if (flags.wrap) this.width = DEFAULT_WIDTH;
    this.seed = flags.seed;
  }

  readonly resolve: Console["resolve"] = (path, from) => this.folders.resolve(path, from);
  readonly directory: Console["directory"] = (command) => this.folders.execute(command);

  write(text: string): void {
    stdout.append(text);
  }

  flush(): void {
    stdout.flush();
  }

  print(text: string): void {
    if (!this.flags.printToStderr) return stdout.append(text);
    stdout.flush();
    stderr.write(text);
  }

  report(error: unknown): void {
    const code = reportFailure(error);
    if (this.exitCode !== EXIT.badInput) this.exitCode = code;
  }

  readonly advise = reportWarning;

  /** V8 gives `gc` only to a context that is made after the flag is set. */
  collectGarbage(): void {
    process.getBuiltinModule("node:v8").setFlagsFromString("--expose-gc");
    (process.getBuiltinModule("node:vm").runInNewContext("gc") as () => void)();
  }

  /** Asking the system costs more than a short command does, so it is asked once in a millisecond. */
  cpuTime(): number {
    const now = Date.now();
    if (now !== this.asked.at) {
      const { user, system } = process.cpuUsage();
      this.asked = { at: now, cpu: (user + system) / 1000 };
    }
    return this.asked.cpu;
  }
}

export async function runMaude(args: readonly string[]): Promise<number> {
  const flags = parseFlags(args);
  const terminal = new Terminal(flags);
  const session = new Session(terminal, {
    solverLimit: flags.solverLimit,
    poll: pollInterrupts,
    onSource: flags.showCode ? showCode : undefined,
  });
  session.settings.on["show advisories"] = flags.advise;
  session.settings.on["print mixfix"] = flags.mixfix;
  for (const path of flags.files) {
    if (session.ended) break;
    let source;
    try {
      source = path === "-" ? readSource(path) : (terminal.folders.resolve(path, ".") ?? readSource(path));
    } catch (error) {
      if (!session.workspace.loadBuiltin(path)) terminal.report(error);
      continue;
    }
    await session.run(source);
  }
  const expected = flags.interactive === true || flags.files.length === 0;
  if (!session.ended && !isTerminal(0)) {
    await readPiped(session, { expected, prompt: flags.interactive ? "Maude> " : undefined });
  } else if (!session.ended && expected) {
    await (await import("./maude-prompt.js")).readEvalPrint(session, terminal, flags);
    terminal.exitCode = EXIT.done;
  }
  stdout.write("Bye.\n");
  return terminal.exitCode;
}
