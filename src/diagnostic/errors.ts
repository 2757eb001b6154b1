/** A text that the user wrote: a file, a query or a flag's value. */
export interface Source {
  readonly name: string;
  readonly text: string;
}

/** A stretch of a source, as offsets into its text. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** Counts the line ends, since splitting a large text at them could exhaust the heap. */
function positionOf({ source: { text }, start }: Span): [line: number, column: number] {
  const end = Math.min(start, text.length);
  let [line, lineStart] = [1, 0];
  for (let at = 0; at < end; at++) {
    if (text[at] !== "\n" && text[at] !== "\r") continue;
    if (text[at] === "\r" || text[at - 1] !== "\r") line++;
    lineStart = at + 1;
  }
  return [line, end - lineStart + 1];
}

/** Bad input. The command line shows it with its line and a caret, and exits 2. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly file?: string;
  /** Counted from 1. */
  readonly line?: number;
  /** Counted from 1. */
  readonly column?: number;

  constructor(
    message: string,
    readonly span?: Span,
    /** A likely fix, as a sentence. */
    readonly hint?: string,
  ) {
    super(message);
    if (span === undefined) return;
    this.file = span.source.name;
    [this.line, this.column] = positionOf(span);
  }
}

/** A limit was reached, or the solver could not decide. It is never a "no". The command line exits 3. */
export class Inconclusive extends Error {
  override readonly name = "Inconclusive";
}
