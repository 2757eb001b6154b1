// What can be told of every process when the file loads, whether or not it ever runs.
import { distributionOf } from "../../builtin/distribution.js";
import { InputError, type Span } from "../../diagnostic/errors.js";
import type { Problems } from "../../diagnostic/problems.js";
import { calculate } from "../../property/arithmetic.js";
import { type Lookup, boundsOf, numberOf, truthOf, evaluate } from "../../property/constant.js";
import { type Scope, bind } from "../../property/scope.js";
import type { Expression } from "../../syntax/expression.js";
import type { Signature } from "../../term/signature.js";
import type { Term } from "../../term/term.js";
import type { Constraints } from "../shared/constraints.js";
import { checkCount } from "../shared/definitions.js";
import { readDuration, durationOf } from "../shared/durations.js";
import { attempt } from "../shared/expressions.js";
import { type Edge, amongCycles, findCycle } from "../shared/recursion.js";
import { type Place, isSettled } from "../shared/settled.js";
import { type Model, unknowns } from "./model.js";
import type { Space } from "./space.js";
import type { Action, Choice, Loop, Mu, Process } from "./syntax.js";
import { asArgument } from "./translate.js";
import { asTotal, asWeight } from "./weights.js";

/** Defined where the order of events cannot change the stores that a run comes to. */
export type Confluence = { readonly mayLoop: boolean } | undefined;

/** What lies between the start of a definition and a place in its body. Each implies those before it. */
enum Passed {
  Nothing,
  Test,
  Event,
  /** An event that can take time, however often the loop goes round. */
  Time,
}

/** A `proc` by its name, or a `mu`. */
type Definition = string | Mu;

interface Use extends Edge<Definition> {
  readonly passed: Passed;
  readonly span: Span;
}

interface Position extends Place {
  readonly within: Definition | undefined;
  readonly passed: Passed;
  readonly mus: readonly Mu[];
}

/** `lasting` holds the actions that can take time in every space. */
export function checkProcesses(
  model: Model,
  constraints: Constraints<Process>,
  signature: Signature,
  lasting: ReadonlySet<Action>,
): Confluence {
  const { definitions } = model;
  const uses: Use[] = [];
  /** The definitions that some use leads to, whatever the arguments. */
  const reached = new Set<string>();
  const kinds = new Set<Process["kind"]>();

  const settled = (at: Place, ...all: Expression[]): boolean =>
    all.map((each) => definitions.check(each, () => isSettled(each, at, model.lookup(at.scope)))).every(Boolean);

  /** What `read` makes of an expression, if it can be evaluated now and has no problem. */
  const valueOf = <T>(
    expression: Expression,
    at: Place,
    read: (expression: Expression, lookup: Lookup) => T,
  ): T | undefined =>
    settled(at, expression) ? definitions.check(expression, () => read(expression, model.lookup(at.scope))) : undefined;

  function use(to: Definition, { within, passed, unreached }: Position, span: Span): void {
    if (!unreached && typeof to === "string") reached.add(to);
    if (within !== undefined) uses.push({ from: within, to, passed, span });
  }

  const past = (at: Position, passed: Passed): Position => ({ ...at, passed: Math.max(at.passed, passed) });
  const after = (at: Position, action: Action): Position => past(at, lasting.has(action) ? Passed.Time : Passed.Event);

  function afterDelay(at: Position, duration: Expression): Position {
    const operands = definitions.check(duration, () => readDuration(duration).operands);
    if (operands === undefined) return past(at, Passed.Event);
    const term = (): Term => durationOf(signature, duration, model.lookup(at.scope));
    if (settled(at, ...operands)) definitions.check(duration, term);
    // Under a test, a bad duration is a fault only once it is reached.
    const lasts = settled({ scope: at.scope }, ...operands) && attempt(() => distributionOf(term()).high !== 0);
    return past(at, lasts ? Passed.Time : Passed.Event);
  }

  function inside({ index, range }: Loop, at: Position): Position {
    const bounds =
      settled(at, range.from, range.to) && definitions.check(range, () => boundsOf(range, model.lookup(at.scope)));
    const [first, last] = bounds || [1, 0];
    return { ...at, scope: bind(at.scope, index.name, undefined), unreached: at.unreached || last < first };
  }

  function choice({ kind, loop, branches, span }: Choice, outer: Position): void {
    const at = loop ? inside(loop, outer) : outer;
    const weights = branches.map(({ weight }) => valueOf(weight, at, numberOf));
    if (loop === undefined && weights.every((weight) => weight !== undefined)) {
      const fit = branches.every(
        ({ weight }, i) => definitions.check(weight, () => asWeight(weights[i], weight.span)) !== undefined,
      );
      const sum = (): Term => weights.reduce((a, b) => calculate("+", a, b, span));
      if (fit && kind === "exc") definitions.check(branches, () => asTotal(sum(), span));
    }
    branches.forEach(({ body }, i) => check(body, weights[i] === 0 ? { ...at, unreached: true } : at));
  }

  function check(process: Process, at: Position): void {
    kinds.add(process.kind);
    const constraint = "guard" in process ? process.guard : process.kind === "tell" ? process.constraint : undefined;
    if (constraint) definitions.check(constraint, () => constraints.constraint(constraint, at));
    switch (process.kind) {
      case "nil":
      case "tell":
        return;
      case "ask":
        return check(process.body, after(at, "ask"));
      case "watch":
        return check(process.body, at);
      case "timeout":
        check(process.body, after(at, "ask"));
        return check(process.otherwise, afterDelay(at, process.duration));
      case "wait":
        return check(process.body, afterDelay(at, process.duration));
      case "in":
      case "out":
        valueOf(process.space, at, (space) => model.spaceName(space, at.scope));
        return check(process.body, after(at, process.kind));
      case "parallel":
        return process.operands.forEach((operand) => check(operand, at));
      case "exc":
      case "ind":
        return choice(process, at);
      case "for":
        return check(process.body, inside(process.loop, at));
      case "if": {
        const value = valueOf(process.condition, at, truthOf);
        check(process.body, { ...past(at, Passed.Test), unreached: at.unreached || value !== true });
        return check(process.otherwise, { ...past(at, Passed.Test), unreached: at.unreached || value !== false });
      }
      case "mu":
        use(process, at, process.name.span);
        return check(process.body, { ...at, within: process, passed: Passed.Nothing, mus: [...at.mus, process] });
      case "use": {
        const { name, args, span } = process;
        const mu = at.mus.findLast((each) => each.name.name === name.name);
        definitions.check(process, () => {
          if (mu !== undefined) checkCount(name.name, 0, args, span);
          else definitions.definitionOf(process, at.mus.map(nameOf));
          use(mu ?? name.name, at, span);
        });
        for (const arg of args) valueOf(arg, at, (each, lookup) => asArgument(evaluate(each, lookup), each.span));
      }
    }
  }

  const start = (scope: Scope, within?: Definition): Position => ({ scope, within, passed: Passed.Nothing, mus: [] });
  const checked = new Set<Process>();
  (function checkRuns(space: Space): void {
    for (const { process, scope } of space.processes) {
      if (!checked.has(process)) check(process, start(withoutValues(scope)));
      checked.add(process);
    }
    space.children.forEach(checkRuns);
  })(model.root);
  function checkDefinition(name: string, unreached: boolean): void {
    const { body, parameters, scope } = definitions.procs.get(name)!;
    check(body, { ...start(unknowns(scope, parameters), name), unreached });
  }
  for (const name of reached) checkDefinition(name, false);
  for (const name of definitions.procs.keys()) if (!reached.has(name)) checkDefinition(name, true);

  noteUnguarded(uses, definitions.problems);
  const loops = (edges: Use[]): boolean => amongCycles(edges).some((edge) => edge.passed >= Passed.Event);
  const mayStopClock = loops(uses.filter((edge) => edge.passed < Passed.Time));
  const isConfluent = !kinds.has("watch") && !kinds.has("timeout") && !mayStopClock;
  return isConfluent ? { mayLoop: loops(uses) } : undefined;
}

const withoutValues = (scope: Scope): Scope => scope && bind(withoutValues(scope.outer), scope.name, undefined);

const nameOf = (definition: Definition): string => (typeof definition === "string" ? definition : definition.name.name);

function noteUnguarded(uses: readonly Use[], problems: Problems): void {
  let edges = uses.filter((edge) => edge.passed === Passed.Nothing);
  for (let cycle = findCycle(edges); cycle.length > 0; cycle = findCycle(edges)) {
    const [first, ...others] = cycle.map((edge) => nameOf(edge.from));
    const through = others.length === 0 ? "" : ` through ${others.slice(0, 5).join(", ")}`;
    const message = `unguarded recursion: ${first} starts itself again${through} before anything happens`;
    const hint = "A recursion must pass through ask, wait, in, out or an if.";
    problems.add(new InputError(message, cycle[cycle.length - 1].span, hint));
    const reported = new Set(cycle.map((edge) => edge.from));
    edges = edges.filter((edge) => !reported.has(edge.from));
  }
}
