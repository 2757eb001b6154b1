// Reads a file of sscc into the trees of tree.ts.
import type * as ohm from "ohm-js";
import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import grammar from "../../generated/grammars/sscc.js";
import { type Expression, type Name, between, textOf } from "../../syntax/expression.js";
import { joined } from "../../syntax/limits.js";
import { type Actions, Parser, chain, optional, spanOf, tree } from "../../syntax/parser.js";
import { built } from "../../syntax/precedence.js";
import { splitAt } from "../../syntax/scan.js";
import { type Declaration, declarationActions } from "../shared/declarations.js";
import type { Gaps } from "../shared/gaps.js";
import { type Layout, readDeclarations } from "../shared/outline.js";
import { type Wrapper, dataActions, made } from "./data-syntax.js";
import { layoutFor } from "./layout.js";
import {
  type Action,
  type Choice,
  type Domain,
  type Head,
  type Loop,
  type Process,
  type Statement,
  type Timing,
  extents,
} from "./tree.js";

function parallel(operands: Process[]): Process {
  const span = between(operands[0].span, operands[operands.length - 1].span);
  return operands.length === 1 ? operands[0] : made({ kind: "parallel", operands, span });
}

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

/** Notes the extent of a prefix with its process, or of a process from its first word. */
function reachingTo(end: Span, process: Process): Process {
  for (let part = process; part.span === process.span && !extents.has(part); part = "body" in part ? part.body : part)
    extents.set(part, between(process.span, end));
  return process;
}

/** Gives each `else` to the last opener that has none. */
function processOf(first: ohm.Node, joints: ohm.Node, rest: ohm.Node): Process {
  const open: { opener: Opener; operands: Process[]; wrappers: Wrapper[] }[] = [];
  let operands: Process[] = [];
  let wrappers: Wrapper[] = [];
  for (let i = 0; i <= joints.numChildren; i++) {
    const node = i === 0 ? first : rest.child(i - 1);
    const { prefixes, process } = tree<Prefixed>(node);
    for (const prefix of prefixes) {
      if (typeof prefix === "function") wrappers.push(prefix);
      else {
        open.push({ opener: prefix, operands, wrappers });
        [operands, wrappers] = [[], []];
      }
    }
    operands.push(wrappers.reduceRight((body, wrap) => reachingTo(spanOf(node), made(wrap(body))), process));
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
  ...dataActions,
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
  Loop: (_for, index, _in, domain, _where, filter): Loop => ({
    kind: "for",
    index: tree<Name>(index),
    domain: tree<Domain>(domain),
    filter: optional(filter),
  }),
  Use(name, args): Process {
    return made({ kind: "use", name: tree<Name>(name), args: optional<Expression[]>(args) ?? [], span: spanOf(this) });
  },
  Process: processOf,
  Prefixed(prefixes, basic, moves): Prefixed {
    let process = tree<Process>(basic);
    if (basic.ctorName !== "Parenthesis") extents.set(process, spanOf(basic));
    for (const move of tree<Wrapper[]>(moves)) {
      process = made(move(process));
      extents.set(process, between(spanOf(basic), process.span));
    }
    return { prefixes: tree<Prefixed["prefixes"]>(prefixes), process };
  },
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
  Path_root(_slash): Expression {
    return { kind: "path", items: [], span: spanOf(this) };
  },
  Path_names(_slash, names): Expression {
    return built({ kind: "path", items: tree<Expression[]>(names), span: spanOf(this) });
  },
  Set(_open, items, _close): Expression {
    return built({ kind: "set", items: tree<Expression[]>(items), span: spanOf(this) });
  },
};

function advise(expected: readonly string[], found: string): string | undefined {
  if (found === "->" && expected.includes('"||"')) {
    return "A tell, a call and a move take no arrow. To go on after a tell, write tell(c) || ask c -> P.";
  }
  if (found === "=" && expected.includes('":="')) return "An assignment is written set n := n + 1.";
  if (found === ":" && expected.includes('"="')) return "A cell has no sort: give its first value, as in cell n = 0.";
  if (found === "+" && expected.includes('"||"')) return "A choice is written exc { 0.5: P, 0.5: Q }.";
  if (found === ";" || (found === "." && expected.length === 0)) {
    return "Declarations need no terminator. For a sequence, write tell(c) || ask c -> P.";
  }
  return undefined;
}

export const parser = new Parser(grammar, actions, { phrases: { Prefixed: "a process" }, advise });

const LAYOUT: Layout = layoutFor(parser);

export const parseModel = (source: Source, gaps: Gaps): Statement[] =>
  readDeclarations(source, LAYOUT, statementOf, gaps);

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

const LOOSER_THAN_AND = ["or", "∨", "xor", "implies", "→", "until", ":", "if"];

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
