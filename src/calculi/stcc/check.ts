// What can be told of every process when the file loads, whether or not it ever runs.
import { InputError, type Span } from "../../diagnostic/errors.js";
import type { Problems } from "../../diagnostic/problems.js";
import { compareNumbers } from "../../property/arithmetic.js";
import { numberOf } from "../../property/constant.js";
import { bindingOf } from "../../property/scope.js";
import { type Expression, namesIn, partsOf } from "../../syntax/expression.js";
import type { Setting } from "../shared/constraints.js";
import type { Definitions } from "../shared/definitions.js";
import { type Edge, findCycle } from "../shared/recursion.js";
import { isSettled } from "../shared/settled.js";
import { negativeRate } from "./rates.js";
import type { Process } from "./syntax.js";
import { type Translator, scopeOf } from "./translate.js";

export interface Findings {
  /** Some guard or rate reads the store. */
  readonly asks: boolean;
  /** The definitions that can come to an action with a rate. */
  readonly rated: ReadonlySet<string>;
}

interface Use extends Edge<string> {
  /** It starts in a later unit than its caller. */
  readonly isLater: boolean;
  readonly span: Span;
}

export function checkProcesses(
  definitions: Definitions<Process>,
  run: Process | undefined,
  translator: Translator,
  problems: Problems,
): Findings {
  const uses: Use[] = [];
  const rated = new Set<string>();
  let asks = false;

  const isVariable = (name: string, { local, scope }: Setting): boolean =>
    local?.(name) !== undefined || (!bindingOf(scope, name) && definitions.whatIs(name) === "a variable");

  function checkBody(from: string, body: Process, start: Setting): void {
    const lookup = definitions.lookup(start.scope);

    function rate(expression: Expression, setting: Setting): void {
      rated.add(from);
      translator.constraints.number(expression, { ...setting, isRate: true });
      const isConstant = namesIn(expression).length === 0 && !mentionsFamily(expression);
      asks ||= mentionsFamily(expression) || namesIn(expression).some(({ name }) => isVariable(name, setting));
      const value = isConstant ? numberOf(expression, lookup) : 0;
      if (compareNumbers(value, 0) < 0) throw negativeRate(value, expression.span);
    }

    function guard(expression: Expression, setting: Setting): void {
      asks = true;
      translator.constraints.constraint(expression, setting);
    }

    function argument(expression: Expression, setting: Setting): void {
      for (const { name, span } of namesIn(expression)) {
        if (!isVariable(name, setting)) continue;
        const hint = "An argument uses parameters and other arguments, never the store.";
        throw new InputError(`${name} is a constraint variable, which cannot stand here`, span, hint);
      }
      if (isSettled(expression, setting, lookup)) numberOf(expression, lookup);
    }

    function check(process: Process, setting: Setting, isLater: boolean): void {
      problems.attempt(() => checkParts(process, setting, isLater));
    }

    function checkHead(head: { readonly rate?: Expression; readonly guard?: Expression }, setting: Setting): void {
      problems.attempt(() => head.rate && rate(head.rate, setting));
      problems.attempt(() => head.guard && guard(head.guard, setting));
    }

    function checkParts(process: Process, setting: Setting, isLater: boolean): void {
      if ("rate" in process || "guard" in process) checkHead(process, setting);
      const guarded = { ...setting, unreached: true };
      switch (process.kind) {
        case "skip":
          return;
        case "tell":
          return void translator.constraints.constraint(process.constraint, setting);
        case "when":
          return check(process.body, guarded, isLater);
        case "replicate":
          return check(process.body, setting, isLater);
        case "unless":
          return check(process.body, guarded, true);
        case "next":
          return check(process.body, setting, true);
        case "choice":
          return process.options.forEach((option) => {
            checkHead(option, setting);
            check(option.body, guarded, true);
          });
        case "local":
          return check(process.body, translator.hiding(process, setting), isLater);
        case "parallel":
          return process.operands.forEach((operand) => check(operand, setting, isLater));
        case "use":
          definitions.definitionOf(process);
          for (const arg of process.args) argument(arg, setting);
          uses.push({ from, to: process.name.name, isLater, span: process.span });
      }
    }

    check(body, start, false);
  }

  for (const [name, proc] of definitions.procs) checkBody(name, proc.body, { scope: scopeOf(proc), unreached: true });
  if (run !== undefined) checkBody("", run, { scope: undefined });

  const last = findCycle(uses.filter((use) => !use.isLater)).at(-1);
  if (last !== undefined) {
    const hint = "A process may call itself only under next, unless or a when with a rate.";
    const message = `unguarded recursion: ${last.to} starts itself again in the same time unit`;
    problems.add(new InputError(message, last.span, hint));
  }
  const callers = new Map([...definitions.procs.keys()].map((name) => [name, [] as string[]]));
  for (const { from, to } of uses) callers.get(to)!.push(from);
  for (const name of rated) for (const caller of callers.get(name) ?? []) rated.add(caller);
  return { asks, rated };
}

const mentionsFamily = (expression: Expression): boolean =>
  expression.kind === "indexed" || partsOf(expression).some(mentionsFamily);
