// The first state of a model: an object for each space, and where each `run` starts.
import { distributionOf, distributionTerm } from "../../builtin/distribution.js";
import { InputError } from "../../diagnostic/errors.js";
import { compareNumbers } from "../../property/arithmetic.js";
import { evaluate, numberOf } from "../../property/constant.js";
import { make } from "../../term/build.js";
import { rational } from "../../term/literal.js";
import type { Term } from "../../term/term.js";
import type { Scoped } from "../shared/definitions.js";
import { durationOf } from "../shared/durations.js";
import { collectionOf } from "../shared/rules.js";
import { Kinds } from "./kinds.js";
import type { Memories } from "./memory.js";
import type { Model } from "./model.js";
import type { Operands, Reading } from "./operands.js";
import type { Space } from "./space.js";
import type { Symbols } from "./symbols.js";
import { ACTIONS, type Action, type Process } from "./tree.js";

export interface Spaces {
  readonly objects: Term;
  readonly runs: readonly Scoped<{ readonly process: Process; readonly path: Term }>[];
  /** The actions that can take time in every space. */
  readonly lasting: ReadonlySet<Action>;
}

export function buildSpaces(
  model: Model,
  constraints: Operands,
  symbols: Symbols,
  memories: Memories | undefined,
): Spaces {
  const { definitions } = model;
  const objects: Term[] = [];
  const runs: Spaces["runs"][number][] = [];
  const lasting = new Set(ACTIONS);
  const factor = definitions.check(model, () => factorOf(model)) ?? 0;
  const kinds = new Kinds(model);
  const read: Reading["read"] = (expression, { scope }) => {
    const { kind } = kinds.check(expression, scope);
    return { kind, value: evaluate(expression, model.lookup(scope)) };
  };

  function build(space: Space, path: Term, inherited: readonly Term[], sameTiming: Term | undefined): void {
    const durations = ACTIONS.map((action, i) => {
      const own = space.durations[action];
      if (own === undefined) return inherited[i];
      const duration = definitions.check(own.expression, () =>
        durationOf(symbols.root.signature, own.expression, model.lookup(own.scope)),
      );
      if (duration === undefined) return inherited[i];
      if (distributionOf(duration).high === 0 && !(action === "ask" && factor !== 0)) lasting.delete(action);
      return duration;
    });
    const isSame = durations.every((duration, i) => duration === inherited[i]);
    const timing = (isSame && sameTiming) || make(symbols.timing, [make(symbols.takes, [...durations, factor])]);
    const told = space.constraints.flatMap(({ expression, scope }) => {
      const build = (): Term => constraints.constraint(expression, { scope, read })!;
      return (
        definitions.check(expression, () => model.inputs?.wholeConstraint(build, expression.span) ?? build()) ?? []
      );
    });
    const children = [...space.children.values()];
    const names = children.map((child) => child.name!);
    const attributes = [
      make(symbols.store, [constraints.terms.store(told)]),
      make(symbols.children, [collectionOf(symbols.names, names)]),
      timing,
      ...(memories?.first(space) ?? []),
    ];
    objects.push(make(symbols.object, [path, symbols.agent.constant!, make(symbols.attributes, attributes)]));
    for (const run of space.processes) runs.push({ ...run, path });
    for (const child of children) build(child, make(symbols.inside, [child.name!, path]), durations, timing);
  }

  const usual = distributionTerm(symbols.root.signature, "Norm", [1, rational(1, 5)]);
  build(model.root, symbols.root.constant!, [usual, usual, usual, usual], undefined);
  if (memories && ["race", "local"].some((each) => model.survey.constructs.has(each))) {
    const { registry, numbers, races, contests, locals } = memories.data;
    const inUse = [make(races, [contests.unit!]), make(locals, [symbols.names.unit!])];
    objects.push(make(symbols.object, [registry.constant!, numbers.constant!, make(symbols.attributes, inUse)]));
  }
  return { objects: collectionOf(symbols.configuration, objects), runs, lasting };
}

function factorOf(model: Model): Term {
  if (model.factor === undefined) return 0;
  const { expression, scope } = model.factor;
  const factor = numberOf(expression, model.lookup(scope));
  if (compareNumbers(factor, 0) < 0) throw new InputError("the factor cannot be negative", expression.span);
  return factor;
}
