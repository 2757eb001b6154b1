import { fstatSync } from "node:fs";
import { InputError } from "../diagnostic/errors.js";
import { Interrupted } from "../diagnostic/interrupt.js";
import { LARGEST_INPUT, LineDecoder, tooLarge } from "../library/decode.js";
import type { InputMode, Session } from "../maude/command/session.js";
import { reportWarning } from "./failure.js";
import { readSource } from "./files.js";
import { interruption } from "./interruption.js";
import { stdout } from "./output.js";
import { standardInput } from "./standard-input.js";

/** Feeds a session with lines as they come, holding back a module or command until it is whole. */
export class Lines {
  private held = "";
  /** The number of lines before those held, so that errors have their true places. */
  private passed = 0;

  constructor(
    private readonly session: Session,
    private readonly name: string,
    private readonly mode: InputMode,
  ) {}

  get isIncomplete(): boolean {
    return this.held !== "";
  }

  get heldLength(): number {
    return this.held.length;
  }

  discard(): void {
    this.held = "";
  }

  /** `lines` ends with a line end, unless it is the `last`. */
  async feed(lines: string, last = false): Promise<void> {
    const padding = "\n".repeat(this.passed);
    const text = padding + this.held + lines;
    this.held = "";
    const rest = await this.session.run({ name: this.name, text }, this.mode, !last);
    if (rest !== undefined) this.held = text.slice(rest);
    if (this.mode === "typed") return;
    for (let i = text.indexOf("\n", padding.length); i >= 0 && i < (rest ?? Infinity); i = text.indexOf("\n", i + 1)) {
      this.passed++;
    }
  }
}

/** After its files, a command waits only so long for a first input, as a parent may leave the pipe open and unused. */
const FIRST_INPUT_TIMEOUT_MS = 200;

interface Piped {
  /** Whether the input was asked for, and is worth any wait. */
  readonly expected: boolean;
  /** Written whenever a new command may start. */
  readonly prompt?: string;
}

/** Runs the commands on standard input, which is no terminal. */
export async function readPiped(session: Session, { expected, prompt }: Piped): Promise<void> {
  const input = fstatSync(0);
  if (!input.isFIFO() && !input.isSocket()) {
    if (expected || input.isFile()) await session.run(readSource("-"), "piped");
    return;
  }
  const pipe = await standardInput.openPipe();
  if (pipe === undefined) return;
  let heard = expected;
  // On a busy machine the time may be up before the pipe was ever looked at. An immediate comes after that look.
  const giveUp = (): void => {
    if (heard || pipe.readableLength > 0 || pipe.readableEnded) return;
    const hint =
      "To wait for commands, put - after the files. If there are none, end the file with quit, or add < /dev/null.";
    reportWarning(
      new InputError(
        `standard input sent nothing for ${FIRST_INPUT_TIMEOUT_MS / 1000} s, and is not read`,
        undefined,
        hint,
      ),
    );
    pipe.push(null);
  };
  const timer = setTimeout(() => setImmediate(giveUp), FIRST_INPUT_TIMEOUT_MS);
  interruption().addEventListener("abort", () => pipe.destroy(new Interrupted()));
  const name = "<standard input>";
  const lines = new Lines(session, name, prompt === undefined ? "piped" : "typed");
  const decoder = new LineDecoder(name);
  let whole = "";
  let waited = 0;
  if (prompt !== undefined) stdout.write(prompt);
  for await (const chunk of pipe as AsyncIterable<Uint8Array>) {
    heard = true;
    whole += decoder.push(chunk);
    if (waited + whole.length > LARGEST_INPUT) throw tooLarge(name);
    // A long module is not read again for each piece of it that is sure to be followed by more.
    if (whole === "" || (decoder.isMidLine && lines.isIncomplete && whole.length < 2 * waited)) continue;
    await lines.feed(whole);
    waited = lines.heldLength;
    whole = "";
    if (session.ended) return;
    if (prompt !== undefined) stdout.write(lines.isIncomplete ? "> " : prompt);
  }
  heard = true;
  clearTimeout(timer);
  await lines.feed(whole + decoder.end(), true);
}
