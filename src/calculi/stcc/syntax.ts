// The syntax trees of stcc.ohm, and the reading of a file.
import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import grammar from "../../generated/grammars/stcc.js";
import { type Expression, type Name, between } from "../../syntax/expression.js";
import { above } from "../../syntax/limits.js";
import { type Actions, Parser, optional, spanOf, tree, byLevels } from "../../syntax/parser.js";
import { type Declaration, type Use, type Var, declarationActions } from "../shared/declarations.js";
import type { Gaps } from "../shared/gaps.js";
import { endsPhrase, readDeclarations } from "../shared/outline.js";

export type Process = { readonly span: Span } & (
  | { readonly kind: "skip" }
  | { readonly kind: "tell"; readonly rate?: Expression; readonly constraint: Expression }
  | { readonly kind: "when"; readonly guard: Expression; readonly body: Process }
  | { readonly kind: "choice"; readonly options: readonly Option[] }
  | { readonly kind: "unless"; readonly rate?: Expression; readonly guard: Expression; readonly body: Process }
  | { readonly kind: "next" | "replicate"; readonly body: Process }
  | { readonly kind: "local"; readonly name: Name; readonly sort: Name; readonly body: Process }
  | { readonly kind: "parallel"; readonly operands: readonly Process[] }
  | Use
);

/** A `when` with a rate. */
export interface Option {
  readonly rate: Expression;
  readonly guard: Expression;
  readonly body: Process;
}

export interface Input {
  readonly kind: "input";
  readonly unit: Expression;
  readonly constraint: Expression;
  readonly span: Span;
}

export type Statement = Declaration<Process> | Var | Input;

function subprocessesOf(process: Process): readonly Process[] {
  if (process.kind === "parallel") return process.operands;
  if (process.kind === "choice") return process.options.map((option) => option.body);
  return "body" in process ? [process.body] : [];
}

const made = (process: Process): Process => above(subprocessesOf(process), process);

const extent = (all: readonly Process[]): Span => between(all[0].span, all[all.length - 1].span);

function optionsOf(operand: Process): readonly Option[] {
  if (operand.kind === "choice") return operand.options;
  const hint = operand.kind === "when" ? "Give it one, as in when[1] c do P." : "To run both, write || for +.";
  throw new InputError("every operand of + must be a when with a rate", operand.span, hint);
}

/** A prefix, waiting for its body. */
type Wrapper = (body: Process) => Process;

const actions: Actions = {
  ...declarationActions,
  Input(_input, unit, _colon, constraint): Input {
    return { kind: "input", unit: tree(unit), constraint: tree(constraint), span: spanOf(this) };
  },
  Process: byLevels<Process>(
    {
      has: (joint) => joint.sourceString !== "+",
      join: (operands) => made({ kind: "parallel", operands, span: extent(operands) }),
    },
    {
      has: () => true,
      join: (operands) => made({ kind: "choice", options: operands.flatMap(optionsOf), span: extent(operands) }),
    },
  ),
  Prefixed: (prefixes, basic) =>
    tree<Wrapper[]>(prefixes).reduceRight((body, wrap) => made(wrap(body)), tree<Process>(basic)),
  Prefix_when(_when, brackets, condition, _do): Wrapper {
    const [rate, guard, span] = [optional(brackets), tree(condition), spanOf(this)];
    return (body) =>
      rate ? { kind: "choice", options: [{ rate, guard, body }], span } : { kind: "when", guard, body, span };
  },
  Prefix_unless(_unless, brackets, condition, _next): Wrapper {
    const [rate, guard, span] = [optional(brackets), tree(condition), spanOf(this)];
    return (body) => ({ kind: "unless", rate, guard, body, span });
  },
  Prefix_next(word): Wrapper {
    const span = spanOf(word);
    return (body) => ({ kind: "next", body, span });
  },
  Prefix_local(_local, list, _colon, type, _in): Wrapper {
    const [names, sort, span] = [tree<Name[]>(list), tree<Name>(type), spanOf(this)];
    return (inner) => names.reduceRight((body, name) => made({ kind: "local", name, sort, body, span }), inner);
  },
  Prefix_replicate(bang): Wrapper {
    const span = spanOf(bang);
    return (body) => ({ kind: "replicate", body, span });
  },
  Basic_tell(_tell, rate, _open, constraint, _close): Process {
    return { kind: "tell", rate: optional(rate), constraint: tree(constraint), span: spanOf(this) };
  },
  Basic_skip: (word): Process => ({ kind: "skip", span: spanOf(word) }),
  Rate: (_open, rate, _close) => tree(rate),
};

function advise(expected: readonly string[], found: string): string | undefined {
  if (found === "0" && expected.includes("a process")) return "The process that does nothing is skip.";
  if (found === "->" && expected.includes('"do"')) return "Write when c do P.";
  return found === "do" && expected.includes('"next"') ? "Write unless c next P." : undefined;
}

export const parser = new Parser(grammar, actions, { phrases: { Prefixed: "a process" }, advise });

const starters = ["var", "param", "proc", "run", "input", "observe", "assert", "expect"];
const ambiguous = { expect: endsPhrase(parser, ["skip"]) };

export const parseModel = (source: Source, gaps: Gaps): Statement[] =>
  readDeclarations(source, { starters, ambiguous }, (span) => parser.parse<Statement>(span, "Declaration"), gaps);
