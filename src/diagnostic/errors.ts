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

type Line = readonly [number: number, start: number];

const STRIDE = 1024;

/** The line at every `STRIDE` characters, as far as errors have been found. A list of all lines could fill the heap. */
const milestones = new WeakMap<Source, Line[]>();

function lineAt(text: string, from: number, [number, start]: Line, to: number): Line {
  for (let at = from; at < to; at++) {
    if (text[at] !== "\n" && text[at] !== "\r") continue;
    if (text[at] === "\r" || text[at - 1] !== "\r") number++;
    start = at + 1;
  }
  return [number, start];
}

function positionOf({ source, start }: Span): [line: number, column: number] {
  const { text } = source;
  const end = Math.min(start, text.length);
  const last = Math.floor(Math.max(end, 0) / STRIDE);
  const known = milestones.get(source) ?? [[1, 0]];
  milestones.set(source, known);
  for (let i = known.length; i <= last; i++) known.push(lineAt(text, (i - 1) * STRIDE, known[i - 1], i * STRIDE));
  const [line, lineStart] = lineAt(text, last * STRIDE, known[last], end);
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
  /** This problem, and then the others that were found in the same input. */
  declare readonly problems: readonly InputError[];

  constructor(
    message: string,
    readonly span?: Span,
    /** A likely fix, as a sentence. */
    readonly hint?: string,
    others: readonly InputError[] = [],
  ) {
    super(message);
    Object.defineProperty(this, "problems", { value: [this, ...others] });
    if (span === undefined) return;
    this.file = span.source.name;
    [this.line, this.column] = positionOf(span);
  }
}

/** Why a computation stopped short of an answer. */
export type StopKind =
  /** A limit that the user can set. */
  | "states"
  | "depth"
  | "steps"
  | "horizon"
  | "samples"
  | "memory"
  | "stack"
  /** A fixed limit on the work in one step, on the size of a value, or on the growth of states. */
  | "work"
  | "precision"
  /** Z3 could not decide, or could not be loaded. */
  | "solver"
  /** This analysis cannot answer this question of this model. */
  | "unsupported"
  /** A server or a worker failed. */
  | "unavailable"
  | "interrupted";

/** A limit was reached, or the solver could not decide. It is never a "no". The command line exits 3. */
export class Inconclusive extends Error {
  override readonly name = "Inconclusive";
  readonly kind: StopKind;

  constructor(message?: string, options: ErrorOptions & { readonly kind?: StopKind } = {}) {
    super(message, options);
    this.kind = options.kind ?? "unsupported";
  }
}

/** How to get more of it. A page cannot give its worker more, so its user must not be sent to look for the flag. */
export function adviceForMore(resource: "memory" | "stack"): string {
  const isNode = globalThis.process?.versions?.node !== undefined;
  return isNode ? `raise --max-${resource}` : `use the sscc command, as a browser allows no more ${resource}`;
}
