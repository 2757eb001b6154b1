// The syntax trees of sscc.ohm, and the reading of a file.
import type * as ohm from "ohm-js";
import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import grammar from "../../generated/grammars/sscc.js";
import { type Expression, type Name, type Range, between, textOf } from "../../syntax/expression.js";
import { above, joined } from "../../syntax/limits.js";
import { type Actions, Parser, chain, optional, spanOf, tree } from "../../syntax/parser.js";
import { built } from "../../syntax/precedence.js";
import { isWord, splitAt } from "../../syntax/scan.js";
import { type Declaration, type Use, type Var, declarationActions } from "../shared/declarations.js";
import { type Layout, readDeclarations } from "../shared/outline.js";

export type Process = { readonly span: Span } & (
  | { readonly kind: "nil" }
  | { readonly kind: "tell"; readonly constraint: Expression }
  | { readonly kind: "ask" | "watch"; readonly guard: Expression; readonly body: Process }
  | Timeout
  | { readonly kind: "wait"; readonly duration: Expression; readonly body: Process }
  | { readonly kind: "in" | "out"; readonly space: Expression; readonly body: Process }
  | { readonly kind: "parallel"; readonly operands: readonly Process[] }
  | Choice
  | Mu
  | Use
  | { readonly kind: "for"; readonly loop: Loop; readonly body: Process }
  | { readonly kind: "if"; readonly condition: Expression; readonly body: Process; readonly otherwise: Process }
);

export interface Timeout {
  readonly kind: "timeout";
  readonly guard: Expression;
  readonly duration: Expression;
  readonly body: Process;
  readonly otherwise: Process;
}

export interface Choice {
  readonly kind: "exc" | "ind";
  readonly loop?: Loop;
  readonly branches: readonly { readonly weight: Expression; readonly body: Process }[];
  /** Of the keyword. */
  readonly span: Span;
}

export interface Mu {
  readonly kind: "mu";
  readonly name: Name;
  readonly body: Process;
  readonly span: Span;
}

export interface Loop {
  readonly kind: "for";
  readonly index: Name;
  readonly range: Range;
}

export const ACTIONS = ["tell", "ask", "in", "out"] as const;
export type Action = (typeof ACTIONS)[number];

export interface Timing {
  readonly action: Action;
  readonly duration: Expression;
  readonly span: Span;
}

type Head =
  | { readonly kind: "space"; readonly name: Expression }
  | { readonly kind: "if"; readonly condition: Expression }
  | Loop;

export type Statement =
  | Declaration<Process>
  | Var
  | { readonly kind: "store"; readonly constraint: Expression; readonly span: Span }
  | { readonly kind: "duration"; readonly timings: readonly Timing[]; readonly span: Span }
  | { readonly kind: "factor"; readonly value: Expression; readonly span: Span }
  | (Head & { readonly block: readonly Statement[]; readonly span: Span });

export function subprocessesOf(process: Process): readonly Process[] {
  if ("operands" in process) return process.operands;
  if ("branches" in process) return process.branches.map((branch) => branch.body);
  if ("otherwise" in process) return [process.body, process.otherwise];
  return "body" in process ? [process.body] : [];
}

const made = (process: Process): Process => above(subprocessesOf(process), process);

function parallel(operands: Process[]): Process {
  const span = between(operands[0].span, operands[operands.length - 1].span);
  return operands.length === 1 ? operands[0] : made({ kind: "parallel", operands, span });
}

/** A prefix or a move, waiting for the process that it applies to. */
type Wrapper = (process: Process) => Process;

/** A prefix that first takes the process before its `else`, and then waits for the one after. */
interface Opener {
  readonly word: Span;
  close(body: Process, end: Span): Wrapper;
}

interface Prefixed {
  readonly prefixes: readonly (Wrapper | Opener)[];
  readonly process: Process;
}

const NEEDS_ELSE = "An if and an ask … within both need an else. For nothing, write else 0.";

/** Gives each `else` to the last opener that has none. */
function processOf(first: ohm.Node, joints: ohm.Node, rest: ohm.Node): Process {
  const open: { opener: Opener; operands: Process[]; wrappers: Wrapper[] }[] = [];
  let operands: Process[] = [];
  let wrappers: Wrapper[] = [];
  for (let i = 0; i <= joints.numChildren; i++) {
    const { prefixes, process } = tree<Prefixed>(i === 0 ? first : rest.child(i - 1));
    for (const prefix of prefixes) {
      if (typeof prefix === "function") wrappers.push(prefix);
      else {
        open.push({ opener: prefix, operands, wrappers });
        [operands, wrappers] = [[], []];
      }
    }
    operands.push(wrappers.reduceRight((body, wrap) => made(wrap(body)), process));
    wrappers = [];
    if (joints.child(i)?.sourceString !== "else") continue;
    const [outer, end] = [open.pop(), spanOf(joints.child(i))];
    if (outer === undefined) throw new InputError("this else belongs to no if and no ask … within", end);
    outer.wrappers.push(outer.opener.close(parallel(operands), end));
    ({ operands, wrappers } = outer);
  }
  const word = open.at(-1)?.opener.word;
  if (word !== undefined) throw new InputError(`this ${textOf(word)} has no else`, word, NEEDS_ELSE);
  return parallel(operands);
}

const actions: Actions = {
  ...declarationActions,
  Store(_store, constraint): Statement {
    return { kind: "store", constraint: tree(constraint), span: spanOf(this) };
  },
  Durations(_duration, timings): Statement {
    return { kind: "duration", timings: tree<Timing[]>(timings), span: spanOf(this) };
  },
  Timing: (word, duration): Timing => ({
    action: word.sourceString as Action,
    duration: tree(duration),
    span: spanOf(word),
  }),
  Factor(_factor, value): Statement {
    return { kind: "factor", value: tree(value), span: spanOf(this) };
  },
  Head_space: (_space, name): Head => ({ kind: "space", name: tree(name) }),
  Head_if: (_if, condition): Head => ({ kind: "if", condition: tree(condition) }),
  Loop: (_for, index, _in, range): Loop => ({ kind: "for", index: tree<Name>(index), range: tree<Range>(range) }),
  Process: processOf,
  Prefixed: (prefixes, basic, moves): Prefixed => ({
    prefixes: tree<Prefixed["prefixes"]>(prefixes),
    process: tree<Wrapper[]>(moves).reduce((body, wrap) => made(wrap(body)), tree<Process>(basic)),
  }),
  Prefix_ask(word, condition, _within, limit, _arrow): Wrapper | Opener {
    const [guard, duration, span] = [tree(condition), optional(limit), spanOf(this)];
    if (duration === undefined) return (body) => ({ kind: "ask", guard, body, span });
    return {
      word: spanOf(word),
      close: (body, end) => (otherwise) => ({
        kind: "timeout",
        guard,
        duration,
        body,
        otherwise,
        span: between(span, end),
      }),
    };
  },
  Prefix_watch(_watch, condition, _arrow): Wrapper {
    const [guard, span] = [tree(condition), spanOf(this)];
    return (body) => ({ kind: "watch", guard, body, span });
  },
  Prefix_wait(_wait, delay, _arrow): Wrapper {
    const [duration, span] = [tree(delay), spanOf(this)];
    return (body) => ({ kind: "wait", duration, body, span });
  },
  Prefix_mu(_mu, variable, _dot): Wrapper {
    const [name, span] = [tree<Name>(variable), spanOf(this)];
    return (body) => ({ kind: "mu", name, body, span });
  },
  Prefix_if(keyword, test, _then): Opener {
    const [word, condition] = [spanOf(keyword), tree(test)];
    return {
      word,
      close: (body, end) => (otherwise) => ({ kind: "if", condition, body, otherwise, span: between(word, end) }),
    };
  },
  Move(word, name): Wrapper {
    const [kind, space, span] = [word.sourceString as "in" | "out", tree(name), spanOf(this)];
    return (body) => ({ kind, space, body, span });
  },
  Basic_tell(_tell, _open, constraint, _close): Process {
    return { kind: "tell", constraint: tree(constraint), span: spanOf(this) };
  },
  Choice(word, loop, _open, weights, _colons, bodies, _commas, _close): Process {
    const branches: Choice["branches"][number][] = [];
    for (let i = 0; i < weights.numChildren; i++) {
      branches.push({ weight: tree(weights.child(i)), body: tree<Process>(bodies.child(i)) });
    }
    return made({
      kind: word.sourceString as Choice["kind"],
      loop: optional<Loop>(loop),
      branches,
      span: spanOf(word),
    });
  },
  For: (loop, _open, body, _close): Process =>
    made({ kind: "for", loop: tree<Loop>(loop), body: tree<Process>(body), span: spanOf(loop) }),
  Basic_nil: (zero): Process => ({ kind: "nil", span: spanOf(zero) }),
  Guard: chain,
  Path(_slash, names): Expression {
    return built({ kind: "path", items: tree<Expression[]>(names), span: spanOf(this) });
  },
  Set(_open, items, _close): Expression {
    return built({ kind: "set", items: tree<Expression[]>(items), span: spanOf(this) });
  },
};

function advise(expected: readonly string[], found: string): string | undefined {
  if (found === "->" && expected.includes('"||"')) {
    return "Only ask, watch and wait take an arrow. To go on after a tell, write tell(c) || ask c -> P.";
  }
  if (found === "+" && expected.includes('"||"')) return "A choice is written exc { 0.5: P, 0.5: Q }.";
  if (found === ";" || (found === "." && expected.length === 0)) {
    return "Declarations need no terminator. For a sequence, write tell(c) || ask c -> P.";
  }
  return undefined;
}

export const parser = new Parser(grammar, actions, { phrases: { Prefixed: "a process" }, advise });

/** A process may start with `if` or `for`, but only where an operand is still due. */
const endsOperand = (previous: string): boolean =>
  isWord(previous) ? ["true", "false"].includes(previous) || !parser.isKeyword(previous) : /^[\d)\]}/]/.test(previous);

const LAYOUT: Layout = {
  starters: [
    "var",
    "param",
    "space",
    "store",
    "duration",
    "factor",
    "proc",
    "run",
    "observe",
    "assert",
    "if",
    "for",
    "expect",
  ],
  blocks: ["space", "if", "for"],
  ambiguous: { if: endsOperand, for: endsOperand, expect: endsOperand },
};

export const parseModel = (source: Source): Statement[] => readDeclarations(source, LAYOUT, statementOf);

function statementOf(span: Span, block?: Statement[]): Statement {
  if (block !== undefined) return { ...parser.parse<Head>(span, "Head"), block, span };
  const word = /^[a-z]+/.exec(span.source.text.slice(span.start, span.start + 10))![0];
  if (LAYOUT.blocks!.includes(word)) {
    const hint = word === "space" ? "Write space 1 { }." : `For a process, write run before this ${word}.`;
    throw new InputError(`this ${word} has no block in braces`, { ...span, end: span.start + word.length }, hint);
  }
  return (span.end - span.start > LONG && inPieces(span, word)) || parser.parse<Statement>(span, "Declaration");
}

const LONG = 20_000;

/** Ohm's memory goes by the length of its input, so a long declaration is read one operand at a time. */
function inPieces(span: Span, word: string): Statement | undefined {
  return word === "store" ? longStore(span) : word === "run" || word === "proc" ? longProcess(span) : undefined;
}

const LOOSER_THAN_AND = ["or", "∨", "xor", "implies", "→", "until", ":"];

function longStore(span: Span): Statement | undefined {
  if (splitAt(span, (text) => LOOSER_THAN_AND.includes(text)).length > 1) return undefined;
  const pieces = splitAt({ ...span, start: span.start + "store".length }, (text) => text === "and" || text === "∧");
  const conjuncts = pieces.map((piece) => parser.parse<Expression>(piece, "Expression"));
  const constraint = joined(conjuncts, (left, right) =>
    built({ kind: "binary", operator: "and", left, right, span: between(left.span, right.span) }),
  );
  return { kind: "store", constraint, span };
}

/** Not if a `||` may lie between a `then` and its `else`. */
function longProcess(span: Span): Statement | undefined {
  if (splitAt(span, (text) => text === "else").length > 1) return undefined;
  const [head, ...rest] = splitAt(span, (text) => text === "||" || text === "∥");
  const first = parser.parse<Declaration<Process>>(head, "Declaration");
  const others = rest.map((piece) => parser.parse<Process>(piece, "Process"));
  if (first.kind === "proc") return { ...first, body: parallel([first.body, ...others]) };
  return first.kind === "run" ? { ...first, process: parallel([first.process, ...others]) } : undefined;
}
