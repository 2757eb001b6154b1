import { Inconclusive, InputError } from "../diagnostic/errors.js";
import { asLimit } from "../library/limits.js";
import { ClosedPipe, OutputFailure, stderr, stdout } from "./output.js";

export const EXIT = { done: 0, no: 1, badInput: 2, inconclusive: 3 } as const;

/** Past this many problems, the first would scroll out of sight. */
const MOST_SHOWN = 20;
const WIDEST_EXCERPT = 120;
const LONGEST_MESSAGE = 2000;

/** Users' text must not reach a terminal as control codes. */
export function printable(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, "\ufffd");
}

export function shortened(text: string, longest = LONGEST_MESSAGE): string {
  const half = longest / 2;
  return text.length <= longest ? text : `${text.slice(0, half)} … ${text.slice(-half)}`;
}

/** The line of the error, cut to a window around it, with carets below. */
function frame({ span, line, column }: InputError): string {
  if (span === undefined || line === undefined || column === undefined || span.source.text === "") return "";
  const { text } = span.source;
  const start = Math.min(span.start, text.length);
  const from = column - 1 > WIDEST_EXCERPT * 0.75 ? start - WIDEST_EXCERPT / 2 : start - (column - 1);
  const before = (from > start - (column - 1) ? "…" : "") + text.slice(from, start);
  const room = WIDEST_EXCERPT - before.length;
  const rest = /^[^\r\n]*/.exec(text.slice(start, start + room + 1))![0];
  const after = rest.length > room ? `${rest.slice(0, room)}…` : rest;
  const marked = after.slice(0, Math.max(span.end - start, 0));
  const carets = "^".repeat(Math.max(blank(marked).length, 1));
  const gutter = " ".repeat(String(line).length);
  return `  ${line} | ${printable(before + after)}\n  ${gutter} | ${blank(before)}${red(carets)}\n`;
}

/** White space as wide as the text on a terminal. */
function blank(text: string): string {
  return text
    .replace(/\p{Mn}|\p{Cf}/gu, "")
    .replace(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu, "  ")
    .replace(/[^\t]/gu, " ");
}

const red = (text: string): string => (stderr.colour ? `\x1b[1;31m${text}\x1b[0m` : text);

function described(error: InputError, label = ""): string {
  const place = error.file === undefined ? "sscc" : `${printable(error.file)}:${error.line}:${error.column}`;
  const hint = error.hint === undefined ? "" : `${printable(shortened(error.hint))}\n`;
  return `${red(`${place}:`)} ${label}${printable(shortened(error.message))}\n${frame(error)}${hint}`;
}

export const describeInputError = (error: InputError): string =>
  error.problems
    .slice(0, MOST_SHOWN)
    .map((each) => described(each))
    .join("");

export function reportWarning(warning: InputError): void {
  stdout.flush();
  stderr.write(described(warning, "warning: "));
}

export function reportInconclusive(reason: string): number {
  stderr.write(`sscc: inconclusive: ${printable(shortened(reason))}\n`);
  return EXIT.inconclusive;
}

/** Does a command's work, reports its failure if it has one, and writes what is left of its output. */
export async function exitCodeOf(work: () => Promise<number>): Promise<number> {
  try {
    const code = await work().catch(reportFailure);
    stdout.flush();
    return code;
  } catch (error) {
    if (error instanceof ClosedPipe) return EXIT.done;
    stderr.write(`sscc: cannot write the output: ${(error as Error).message}\n`);
    return EXIT.badInput;
  }
}

/**
 * Tells the user on standard error what went wrong, and gives the exit code for it. A failure of standard output
 * itself is thrown on, since nothing can follow it.
 */
export function reportFailure(error: unknown): number {
  if (error instanceof ClosedPipe || error instanceof OutputFailure) throw error;
  stdout.flush();
  if (error instanceof InputError) {
    stderr.write(describeInputError(error));
    return EXIT.badInput;
  }
  const limit = asLimit(error);
  if (limit instanceof Inconclusive) return reportInconclusive(limit.message);
  if (process.env.SSCC_DEBUG && error instanceof Error) {
    stderr.write(`${error.stack}\n`);
  } else {
    const message = printable(shortened(error instanceof Error ? error.message : String(error)));
    stderr.write(`sscc: internal error: ${message}\nThis is a fault of sscc. SSCC_DEBUG=1 shows where it arose.\n`);
  }
  return EXIT.inconclusive;
}
