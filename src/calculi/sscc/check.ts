// What can be told of every process when the file loads, whether or not it ever runs.
import { distributionOf } from "../../builtin/distribution.js";
import { InputError, type Span } from "../../diagnostic/errors.js";
import { calculate } from "../../property/arithmetic.js";
import { boundsOf, numberOf, truthOf, evaluate } from "../../property/constant.js";
import { type Scope, bind } from "../../property/scope.js";
import type { Expression } from "../../syntax/expression.js";
import type { Signature } from "../../term/signature.js";
import type { Constraints } from "../shared/constraints.js";
import { checkCount } from "../shared/definitions.js";
import { readDuration, durationOf } from "../shared/durations.js";
import { type Edge, amongCycles, findCycle } from "../shared/recursion.js";
import { type Place, isSettled } from "../shared/settled.js";
import { type Model, type Space, unknowns } from "./model.js";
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
    !all.map((each) => isSettled(each, at, model.lookup(at.scope))).includes(false);

  function use(to: Definition, { within, passed, unreached }: Position, span: Span): void {
    if (!unreached && typeof to === "string") reached.add(to);
    if (within !== undefined) uses.push({ from: within, to, passed, span });
  }

  const past = (at: Position, passed: Passed): Position => ({ ...at, passed: Math.max(at.passed, passed) });
  const after = (at: Position, action: Action): Position => past(at, lasting.has(action) ? Passed.Time : Passed.Event);

  function afterDelay(at: Position, duration: Expression): Position {
    const { operands } = readDuration(duration);
    if (settled(at, ...operands)) durationOf(signature, duration, model.lookup(at.scope));
    if (!settled({ scope: at.scope }, ...operands)) return past(at, Passed.Event);
    try {
      return past(
        at,
        distributionOf(durationOf(signature, duration, model.lookup(at.scope))).high === 0 ? Passed.Event : Passed.Time,
      );
    } catch (error) {
      // Under a test, a bad duration is a fault only once it is reached.
      if (error instanceof InputError) return past(at, Passed.Event);
      throw error;
    }
  }

  function inside({ index, range }: Loop, at: Position): Position {
    const [first, last] = settled(at, range.from, range.to) ? boundsOf(range, model.lookup(at.scope)) : [1, 0];
    return { ...at, scope: bind(at.scope, index.name, undefined), unreached: at.unreached || last < first };
  }

  function choice(process: Choice, outer: Position): void {
    const at = process.loop ? inside(process.loop, outer) : outer;
    const weights = process.branches.map((branch) => branch.weight);
    if (settled(at, ...weights) && process.loop === undefined) {
      const values = weights.map((weight) => asWeight(numberOf(weight, model.lookup(at.scope)), weight.span));
      const sum = values.reduce((a, b) => calculate("+", a, b, process.span));
      if (process.kind === "exc") asTotal(sum, process.span);
    }
    for (const { weight, body } of process.branches) {
      const isNever = settled(at, weight) && numberOf(weight, model.lookup(at.scope)) === 0;
      check(body, isNever ? { ...at, unreached: true } : at);
    }
  }

  function check(process: Process, at: Position): void {
    kinds.add(process.kind);
    if ("guard" in process) constraints.constraint(process.guard, at);
    switch (process.kind) {
      case "nil":
        return;
      case "tell":
        return void constraints.constraint(process.constraint, at);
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
        if (settled(at, process.space)) model.spaceName(process.space, at.scope);
        return check(process.body, after(at, process.kind));
      case "parallel":
        return process.operands.forEach((operand) => check(operand, at));
      case "exc":
      case "ind":
        return choice(process, at);
      case "for":
        return check(process.body, inside(process.loop, at));
      case "if": {
        const value = settled(at, process.condition) ? truthOf(process.condition, model.lookup(at.scope)) : undefined;
        check(process.body, { ...past(at, Passed.Test), unreached: at.unreached || value !== true });
        return check(process.otherwise, { ...past(at, Passed.Test), unreached: at.unreached || value !== false });
      }
      case "mu":
        use(process, at, process.name.span);
        return check(process.body, { ...at, within: process, passed: Passed.Nothing, mus: [...at.mus, process] });
      case "use": {
        const { name, args, span } = process;
        const mu = at.mus.findLast((each) => each.name.name === name.name);
        if (mu !== undefined) checkCount(name.name, 0, args, span);
        else definitions.definitionOf(process, at.mus.map(nameOf));
        for (const arg of args) if (settled(at, arg)) asArgument(evaluate(arg, model.lookup(at.scope)), arg.span);
        return use(mu ?? name.name, at, span);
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

  refuseUnguarded(uses);
  const loops = (edges: Use[]): boolean => amongCycles(edges).some((edge) => edge.passed >= Passed.Event);
  const mayStopClock = loops(uses.filter((edge) => edge.passed < Passed.Time));
  const isConfluent = !kinds.has("watch") && !kinds.has("timeout") && !mayStopClock;
  return isConfluent ? { mayLoop: loops(uses) } : undefined;
}

const withoutValues = (scope: Scope): Scope => scope && bind(withoutValues(scope.outer), scope.name, undefined);

const nameOf = (definition: Definition): string => (typeof definition === "string" ? definition : definition.name.name);

function refuseUnguarded(uses: readonly Use[]): void {
  const cycle = findCycle(uses.filter((edge) => edge.passed === Passed.Nothing));
  if (cycle.length === 0) return;
  const [first, ...others] = cycle.map((edge) => nameOf(edge.from));
  const through = others.length === 0 ? "" : ` through ${others.slice(0, 5).join(", ")}`;
  throw new InputError(
    `unguarded recursion: ${first} starts itself again${through} before anything happens`,
    cycle[cycle.length - 1].span,
    "A recursion must pass through ask, wait, in, out or an if.",
  );
}
