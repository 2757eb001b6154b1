// What can be told of every process when the file loads, whether or not it ever runs.
import { distributionOf } from "../../builtin/distribution.js";
import { InputError, type Span } from "../../diagnostic/errors.js";
import type { Problems } from "../../diagnostic/problems.js";
import { calculate } from "../../property/arithmetic.js";
import { type Lookup, boundsOf, evaluate, numberOf, truthOf } from "../../property/constant.js";
import type { Scope } from "../../property/scope.js";
import { type Expression, namesIn } from "../../syntax/expression.js";
import type { Signature } from "../../term/signature.js";
import type { Term } from "../../term/term.js";
import { checkCount } from "../shared/definitions.js";
import { durationOf, isFunction, readDuration } from "../shared/durations.js";
import { attempt } from "../shared/expressions.js";
import { type Edge, amongCycles, findCycle } from "../shared/recursion.js";
import type { Place } from "../shared/settled.js";
import { type Kind, boundIn, roleOfParameter, withParameters, withoutValues } from "./bindings.js";
import { checkGuarded, refuseClock } from "./check-actions.js";
import { parametersOf } from "./draws.js";
import { Kinds } from "./kinds.js";
import type { Model } from "./model.js";
import type { Operands, Reading } from "./operands.js";
import { inBody, inLoop } from "./parts.js";
import type { Space } from "./space.js";
import {
  type Action,
  type Choice,
  type Invocation,
  type Loop,
  type Mu,
  type Process,
  deductionIn,
  isRange,
} from "./tree.js";
import type { Values } from "../shared/values.js";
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
  readonly mayMove: boolean;
  readonly span: Span;
}

interface Position extends Place {
  readonly within: Definition | undefined;
  readonly passed: Passed;
  /** There may be events on the way that `passed` cannot count on: those of a `go`, or of a callee. */
  readonly mayMove?: boolean;
  readonly mus: readonly Mu[];
}

/** `lasting` holds the actions that can take time in every space. */
export function checkProcesses(
  model: Model,
  constraints: Operands,
  signature: Signature,
  values: Values,
  lasting: ReadonlySet<Action>,
): Confluence {
  const { definitions, lexicon } = model;
  const checker = new Kinds(model);
  const uses: Use[] = [];
  /** The definitions that some use leads to, whatever the arguments. */
  const reached = new Set<string>();
  const kinds = new Set<Process["kind"]>();

  /** Checks the expressions, and says whether they can be evaluated now, so that a fault in a value is one of the file. */
  const settled = (at: Place, wanted: Kind[], ...all: Expression[]): boolean =>
    all.map((each) => definitions.check(each, () => checker.check(each, at.scope, ...wanted).isFixed)).every(Boolean) &&
    (!at.unreached || all.every((each) => namesIn(each).length === 0));

  const read: Reading["read"] = (expression, { scope, unreached }, ...wanted) => {
    const { kind, isFixed } = checker.check(expression, scope, ...(wanted as Kind[]));
    return { kind, value: isFixed && !unreached ? evaluate(expression, model.lookup(scope)) : undefined };
  };

  /** What `read` makes of an expression, if it can be evaluated now and has no problem. */
  const valueOf = <T>(
    expression: Expression,
    at: Place,
    wanted: Kind[],
    read: (expression: Expression, lookup: Lookup) => T,
  ): T | undefined =>
    settled(at, wanted, expression)
      ? definitions.check(expression, () => read(expression, model.lookup(at.scope)))
      : undefined;

  const refuseInputs = (at: Place, place: string, ...all: Expression[]): void =>
    all.forEach((each) => definitions.check(each, () => model.inputs?.refuse(each, at.scope, place)));

  function use(to: Definition, { within, passed, mayMove = false, unreached }: Position, span: Span): void {
    if (!unreached && typeof to === "string") reached.add(to);
    if (within !== undefined) uses.push({ from: within, to, passed, mayMove, span });
  }

  const past = (at: Position, passed: Passed): Position => (passed > at.passed ? { ...at, passed } : at);
  const after = (at: Position, action: Action): Position => past(at, lasting.has(action) ? Passed.Time : Passed.Event);

  function afterDelay(at: Position, duration: Expression): Position {
    const operands = definitions.check(duration, () => readDuration(duration).operands);
    if (operands === undefined) return past(at, Passed.Event);
    refuseInputs(at, "a duration", ...operands);
    const term = (): Term => durationOf(signature, duration, model.lookup(at.scope));
    if (settled(at, ["number"], ...operands)) definitions.check(duration, term);
    // Under a test, a bad duration is a fault only once it is reached.
    const lasts = settled({ scope: at.scope }, [], ...operands) && attempt(() => distributionOf(term()).high !== 0);
    return past(at, lasts ? Passed.Time : Passed.Event);
  }

  function inside(loop: Loop, at: Position): Position {
    const { domain, filter } = loop;
    const inner = { ...at, scope: inLoop(loop, at.scope, lexicon) };
    let runs = false;
    if (isRange(domain)) {
      refuseInputs(at, "the bounds of a for", domain.from, domain.to);
      const isFixed = settled(at, ["number"], domain.from, domain.to);
      const [first, last] = (isFixed && definitions.check(domain, () => boundsOf(domain, model.lookup(at.scope)))) || [
        1, 0,
      ];
      runs = first <= last;
    } else if (domain.kind === "name") definitions.check(domain, () => model.data.domainNamed(domain));
    else runs = domain.items.map((item) => valueOf(item, at, [], evaluate)).length > 0;
    if (filter) settled(inner, ["boolean"], filter);
    return { ...inner, unreached: at.unreached || !runs || filter !== undefined };
  }

  function checkConstraint(expression: Expression, { scope, unreached }: Place, mayDeduce = false): void {
    const setting: Reading = { scope, unreached, read, onlyChecks: true };
    const term = mayDeduce ? deductionIn(expression)?.term : undefined;
    definitions.check(expression, () =>
      term ? constraints.operand(term, setting) : constraints.constraint(expression, setting),
    );
  }

  function checkDraw(expression: Expression, at: Position): void {
    if (expression.kind !== "call" || isFunction(expression.callee.name))
      return void valueOf(expression, at, [], evaluate);
    const syntax = definitions.check(expression, () => readDuration(expression));
    const wanted = (i: number): Kind[] => (syntax?.name === "Discrete" && i % 2 === 1 ? [] : ["number"]);
    const given = syntax?.operands.map((operand, i) => valueOf(operand, at, wanted(i), evaluate));
    if (given?.every((value) => value !== undefined))
      definitions.check(expression, () =>
        parametersOf(
          syntax!,
          given.map((value) => values.wrap(value)),
          values,
        ),
      );
  }

  function checkRival(rival: Process): void {
    if (["ask", "wait", "set", "send", "take"].includes(rival.kind)) return;
    if (rival.kind === "timeout")
      throw new InputError(
        "an ask … within cannot stand in a race",
        rival.span,
        "Write race { ask c -> P, wait D -> Q }.",
      );
    const hint =
      rival.kind === "parallel"
        ? "Put what follows the arrow in parentheses."
        : "Put one before it, as in wait 1 -> ….";
    throw new InputError("each process of a race must start with ask, wait, set, send or take", rival.span, hint);
  }

  function checkUse(process: Invocation, at: Position): void {
    const { name, args, span } = process;
    const mu = at.mus.findLast((each) => each.name.name === name.name);
    const parameters = definitions.check(process, () => {
      const isPassed = mu === undefined && boundIn(at.scope, name.name)?.role === "process";
      if (mu !== undefined || isPassed) checkCount(name.name, 0, args, span);
      if (isPassed) return [];
      if (mu === undefined && boundIn(at.scope, name.name) && !definitions.procs.has(name.name)) {
        const hint = `If it is a parameter, give it its kind: ${name.name} : Process.`;
        throw new InputError(`${name.name} is no process`, name.span, hint);
      }
      const found = mu ? [] : definitions.definitionOf(process, at.mus.map(nameOf)).parameters;
      use(mu ?? name.name, at, span);
      return found;
    });
    args.forEach((arg, i) => {
      const parameter = (parameters ?? lexicon.parametersOf(name.name)).at(i);
      const role = roleOfParameter(parameter);
      if (parameters && (arg.kind === "process") !== (role === "process")) {
        const [wanted, word] = [role === undefined ? "a value" : `a ${role}`, parameters[i].name];
        const hint = role === undefined ? `To take a process, declare it as ${word} : Process.` : undefined;
        const error = new InputError(`${name.name} takes ${wanted} for ${word}`, arg.span, hint);
        definitions.problems.add(error);
      } else if (arg.kind === "process")
        check(arg.process, { ...past(at, Passed.Test), mayMove: true, unreached: true });
      else if (role === "constraint") checkConstraint(arg, at);
      // Without its parameter, nothing says whether an argument is meant as a value, a constraint or a process.
      else if (parameter !== undefined) valueOf(arg, at, [], evaluate);
    });
  }

  function choice({ kind, loop, branches, span }: Choice, outer: Position): void {
    const at = loop ? inside(loop, outer) : outer;
    refuseInputs(at, "a weight", ...branches.map(({ weight }) => weight));
    const weights = branches.map(({ weight }) => valueOf(weight, at, ["number"], numberOf));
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
    if ("guard" in process) {
      checkConstraint(process.guard, at, process.kind !== "watch");
      definitions.check(process, () => refuseClock(process.guard, at.scope, model));
    }
    if ("space" in process) refuseInputs(at, "the name of a space", process.space);
    const bodyScope = inBody(process, at.scope, lexicon);
    const inner = bodyScope === at.scope ? at : { ...at, scope: bodyScope };
    switch (process.kind) {
      case "nil":
        return;
      case "tell":
        return checkConstraint(process.constraint, at);
      case "set":
      case "send":
      case "take":
        checkGuarded(process, at.scope, model, (each, scope, wanted) =>
          valueOf(each, { ...at, scope }, wanted, evaluate),
        );
        // A where may keep it from ever taking effect.
        return check(process.body, {
          ...after(inner, process.kind === "take" ? "ask" : "tell"),
          unreached: at.unreached || ("where" in process && process.where !== undefined),
        });
      case "let":
        checkDraw(process.value, at);
        return check(process.body, inner);
      case "local":
        definitions.check(process, () => model.data.sortNamed(process.sort));
        return check(process.body, inner);
      case "go":
        valueOf(process.target, at, ["path"], (target, lookup) =>
          model.paths.asPath(evaluate(target, lookup), target.span),
        );
        return check(process.body, { ...at, mayMove: true });
      case "record":
        return void (process.value && valueOf(process.value, at, ["number", "boolean"], evaluate));
      case "race": {
        const round = process.loop ? inside(process.loop, at) : at;
        for (const rival of process.operands) definitions.check(rival.span, () => checkRival(rival));
        return process.operands.forEach((rival) => check(rival, past(round, Passed.Event)));
      }
      case "ask":
        return check(process.body, after(inner, "ask"));
      case "watch":
        return check(process.body, at);
      case "timeout":
        check(process.body, after(inner, "ask"));
        return check(process.otherwise, afterDelay(at, process.duration));
      case "wait":
        return check(process.body, afterDelay(at, process.duration));
      case "in":
      case "out":
        valueOf(process.space, at, ["number", "name"], (space) => model.spaceName(space, at.scope));
        return check(process.body, after(at, process.kind));
      case "parallel":
        return process.operands.forEach((operand) => check(operand, at));
      case "exc":
      case "ind":
        return choice(process, at);
      case "for":
        return check(process.body, inside(process.loop, at));
      case "if": {
        const value = valueOf(process.condition, at, ["boolean"], truthOf);
        check(process.body, { ...past(at, Passed.Test), unreached: at.unreached || value !== true });
        return check(process.otherwise, { ...past(at, Passed.Test), unreached: at.unreached || value !== false });
      }
      case "mu":
        use(process, at, process.name.span);
        return check(process.body, {
          ...at,
          within: process,
          passed: Passed.Nothing,
          mayMove: false,
          mus: [...at.mus, process],
        });
      case "use":
        return checkUse(process, at);
    }
  }

  const start = (scope: Scope, within?: Definition, unreached?: boolean): Position => ({
    scope,
    within,
    passed: Passed.Nothing,
    mus: [],
    unreached,
  });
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
    check(body, start(withParameters(scope, parameters), name, unreached));
  }
  for (const name of reached) checkDefinition(name, false);
  for (const name of definitions.procs.keys()) if (!reached.has(name)) checkDefinition(name, true);

  noteUnguarded(uses, definitions.problems);
  const loops = (edges: Use[]): boolean =>
    amongCycles(edges).some((edge) => edge.passed >= Passed.Event || edge.mayMove);
  const mayStopClock = loops(uses.filter((edge) => edge.passed < Passed.Time));
  const isConfluent = !kinds.has("watch") && !kinds.has("timeout") && !model.survey.mayRace && !mayStopClock;
  return isConfluent ? { mayLoop: loops(uses) } : undefined;
}

const nameOf = (definition: Definition): string => (typeof definition === "string" ? definition : definition.name.name);

function noteUnguarded(uses: readonly Use[], problems: Problems): void {
  let edges = uses.filter((edge) => edge.passed === Passed.Nothing);
  for (let cycle = findCycle(edges); cycle.length > 0; cycle = findCycle(edges)) {
    const [first, ...others] = cycle.map((edge) => nameOf(edge.from));
    const through = others.length === 0 ? "" : ` through ${others.slice(0, 5).join(", ")}`;
    const message = `unguarded recursion: ${first} starts itself again${through} before anything happens`;
    const hint = "A recursion must pass through ask, wait, in, out, set, send, take, race or an if.";
    problems.add(new InputError(message, cycle[cycle.length - 1].span, hint));
    const reported = new Set(cycle.map((edge) => edge.from));
    edges = edges.filter((edge) => !reported.has(edge.from));
  }
}
