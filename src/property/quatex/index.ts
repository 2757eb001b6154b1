import { Inconclusive, InputError, type Source, type Span } from "../../diagnostic/errors.js";
import type { Atom, StateView } from "../query.js";
import { Compiler, numberOf, resume, type Callee, type Datum, type Frame } from "./compile.js";
import { Observations, type Observable } from "./observations.js";
import { parseQuatex } from "./parse.js";
import type { Definition, Evaluation } from "./syntax.js";

export interface QuatexOptions {
  readonly step?: "event" | "run";
  readonly constants?: Readonly<Record<string, number>>;
  readonly resolve?: (path: string, from: string) => Source | undefined;
}

export interface QuatexQuery {
  readonly text: string;
  readonly parameter?: { readonly name: string; readonly value: number };
  readonly delta?: number;
  readonly monitor?: QuatexMonitor;
  /** In place of a monitor: what a steady-state query observes. */
  readonly steady?: Atom;
}

const MOST_QUERIES = 10_000;
const MOST_REPEATS_OF_THE_LAST_STATE = 1_000_000;

/** Evaluates one query along a run. Null stands for `discard`. */
class QuatexMonitor {
  watching = true;
  private readonly frame: Frame;

  constructor(
    private readonly entry: Callee,
    private readonly args: readonly Datum[],
    private readonly span: Span,
    private readonly skipsToTheEnd: boolean,
  ) {
    this.frame = { callee: entry, args, waits: false };
  }

  start(): void {
    this.watching = true;
    this.frame.callee = this.entry;
    this.frame.args = this.args;
  }

  see(state: StateView): number | null | undefined {
    const value = resume(this.frame, state);
    if (this.skipsToTheEnd) this.watching = false;
    return typeof value === "string" ? numberOf(value, this.span) : value;
  }

  end(state: StateView): number | null {
    for (let repeats = 0; repeats < MOST_REPEATS_OF_THE_LAST_STATE; repeats++) {
      const { callee, args } = this.frame;
      const value = this.see(state);
      if (value !== undefined) return value;
      if (callee === this.frame.callee && args === this.frame.args) break;
    }
    const { name } = this.frame.callee;
    throw new Inconclusive(
      state.final
        ? `a run ended at time ${state.time}, after ${state.steps} steps, and ${name} still waits for a later state; ` +
            `let it test for the end, as with s.rval("completed")`
        : `a run reached the horizon, and ${name} still waits for a later state; raise --until, ` +
            `or let it test s.rval("completed")`,
      { kind: state.final ? "unsupported" : "horizon" },
    );
  }
}

function gather(main: Source, resolve: QuatexOptions["resolve"]): [Map<string, Definition>, Evaluation[]] {
  const definitions = new Map<string, Definition>();
  const evaluations: Evaluation[] = [];
  const seen = new Set<string>();
  const include = (source: Source): void => {
    if (seen.has(source.name)) return;
    seen.add(source.name);
    for (const statement of parseQuatex(source)) {
      if (statement.kind === "eval") {
        evaluations.push(statement);
      } else if (statement.kind === "import") {
        const found = resolve?.(statement.path, source.name);
        if (found === undefined) throw new InputError(`cannot find ${statement.path}`, statement.span);
        include(found);
      } else {
        const { name, parameters, span } = statement;
        if (definitions.has(name)) throw new InputError(`${name} is defined twice`, span);
        if (new Set(parameters).size < parameters.length)
          throw new InputError(`${name} has two arguments of one name`, span);
        definitions.set(name, statement);
      }
    }
  };
  include(main);
  if (evaluations.length > 0) return [definitions, evaluations];
  const end = main.text.trimEnd().length;
  throw new InputError(
    "there is no query here",
    { source: main, start: end, end },
    'Add one, as in eval E[ s.rval("time") ] ;',
  );
}

/** Without the digits that are only the rounding of its terms, so that -0.3 + 3 × 0.1 is 0. */
function roundedSum(left: number, right: number): number {
  const sum = left + right;
  const exponentOf = (value: number): number => Math.floor(Math.log10(Math.abs(value)));
  const digits = 14 - Math.max(exponentOf(left), exponentOf(right), exponentOf(sum)) + exponentOf(sum);
  return digits >= 1 ? Number(sum.toPrecision(digits)) : 0;
}

/** The arguments of each instance of an `eval`: none, or the value of its parameter. */
function instancesOf({ range, span, expressions }: Evaluation, compiler: Compiler, room: number): number[][] {
  if (range === undefined) return [[]];
  const [from, step, to] = [range.from, range.step, range.to].map((bound) => compiler.constant(bound, [], []));
  if (!(step > 0 && step < Infinity))
    throw new InputError("the step must be above 0", range.step.span, "The order is first value, step, last value.");
  const length = Math.floor((to - from) / step + 1e-9) + 1;
  if (!(length > 0))
    throw new InputError("this range is empty", range.to.span, "The order is first value, step, last value.");
  if (length * expressions.length > room) throw new InputError(`this makes over ${MOST_QUERIES} queries`, span);
  return Array.from({ length }, (_, index) => [roundedSum(from, index * step)]);
}

export function compileQuatex(
  source: Source,
  model: Observable,
  { step = "event", constants = {}, resolve }: QuatexOptions = {},
): { queries: QuatexQuery[]; atoms: readonly Atom[] | "all" } {
  if (step !== "event" && step !== "run") throw new InputError(`--step must be event or run, not ${step}`);
  const [definitions, evaluations] = gather(source, resolve);
  const observations = new Observations(model);
  const compiler = new Compiler(definitions, constants, observations);
  const queries: QuatexQuery[] = [];
  for (const evaluation of evaluations) {
    const { range, delta: width } = evaluation;
    const scope = range ? [range.name] : [];
    const instances = instancesOf(evaluation, compiler, MOST_QUERIES - queries.length);
    for (const expression of evaluation.expressions) {
      const { span } = expression;
      const text = span.source.text.slice(span.start, span.end).trim().replace(/\s+/g, " ");
      const entry = { name: text, code: compiler.query(expression, scope) };
      for (const args of instances) {
        const delta = width && compiler.constant(width, scope, args);
        if (width && !(delta! > 0 && delta! < Infinity))
          throw new InputError(`delta must be above 0, not ${delta}`, width.span);
        const parameter = range && { name: range.name, value: args[0] };
        if (evaluation.steady) {
          const value = compiler.steady(expression);
          queries.push({ text, delta, steady: { text, type: "number", counters: [], value } });
        } else queries.push({ text, parameter, delta, monitor: new QuatexMonitor(entry, args, span, step === "run") });
      }
    }
  }
  return { queries, atoms: observations.atoms };
}
