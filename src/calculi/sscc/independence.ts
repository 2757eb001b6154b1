// Which pending events of a state can stand for all: a stubborn set (Valmari, "A stubborn attack on state explosion", 1990).
//
// Take a set of processes such that nothing which the others can ever do touches what these read or write next. Then a run
// that starts with events of the others leaves each process of the set as it is, and the event of one in the set can be
// moved to the front of that run. This is proved of the built-in rules, for durations that leave such orders alike.
import { distributionOf } from "../../builtin/distribution.js";
import { SOLVER } from "../../property/query.js";
import type { Atom } from "../../property/query.js";
import type { Scope } from "../../property/scope.js";
import type { Expression } from "../../syntax/expression.js";
import { TermMap } from "../../term/table.js";
import { type Term, isOp } from "../../term/term.js";
import type { Presentation } from "../../system/index.js";
import { durationOf, readDuration } from "../shared/durations.js";
import { attempt } from "../shared/expressions.js";
import { withParameters, withoutValues } from "./bindings.js";
import type { Calculus } from "./calculus.js";
import { type Access, type Footprint, STORE, footprintOf } from "./footprints.js";
import { Kinds } from "./kinds.js";
import { type Visitor, visitParts } from "./parts.js";
import type { Space } from "./space.js";
import type { Action, Process } from "./tree.js";

/** The actions whose duration each kind of process takes. */
const TAKES: Partial<Record<Process["kind"], readonly Action[]>> = {
  tell: ["tell"],
  set: ["tell"],
  send: ["tell"],
  ask: ["ask"],
  timeout: ["ask"],
  take: ["ask"],
  in: ["in"],
  out: ["out"],
  go: ["in", "out"],
};

/** Whatever their parameters, these can end at any time, or else are 0. */
const ANY_TIME = ["Exp", "Gam", "Weib", "Chi", "Log", "Erlang", "F", "Geom", "Pascal", "Poisson"];

/**
 * Whether every pending event can always go next, or else every duration is a constant, so that only events of one instant
 * are ever exchanged. Between the two, the order of one pair of events bounds the times of others.
 */
function leavesOrdersAlike({ model, rules }: Calculus): boolean {
  const kinds = new Kinds(model);
  const used = new Set<Action>();
  let [areFree, areConstant, hasOthers] = [model.factor === undefined, true, false];
  function note(duration: Expression, scope: Scope): void {
    const { name, operands } = readDuration(duration);
    const isFixed = operands.every((operand) => kinds.check(operand, scope).isFixed);
    const law = isFixed
      ? attempt(() => distributionOf(durationOf(rules.signature, duration, model.lookup(scope))))
      : undefined;
    areConstant &&= law?.constant ?? name === "";
    areFree &&= law ? law.low === 0 && (law.high ?? 0) === 0 : ANY_TIME.includes(name);
  }
  const visitor: Visitor = {
    expression: (expression, usage, scope) => void (usage === "duration" && note(expression, scope)),
    process(process, scope): void {
      for (const action of TAKES[process.kind] ?? []) used.add(action);
      // A watch reads which spaces there are.
      hasOthers ||= process.kind === "watch";
      visitParts(process, scope, model.lexicon, visitor);
    },
  };
  for (const { body, scope, parameters } of model.definitions.procs.values())
    visitor.process(body, withParameters(scope, parameters));
  const spaces: Space[] = [model.root];
  const runs = new Map<Process, Scope>();
  for (const space of spaces) {
    for (const child of space.children.values()) spaces.push(child);
    for (const { process, scope } of space.processes) runs.set(process, scope);
  }
  for (const [process, scope] of runs) visitor.process(process, withoutValues(scope));
  for (const action of used) {
    // The root's default is a normal distribution.
    areConstant &&= model.root.durations[action] !== undefined;
    for (const { durations } of spaces)
      if (durations[action]) note(durations[action].expression, durations[action].scope);
  }
  return !hasOthers && (areFree || areConstant);
}

const mayBeOne = (one: string | undefined, other: string | undefined): boolean =>
  one === undefined || other === undefined || one === other;

const clash = (one: Access, other: Access): boolean =>
  (one.writes || other.writes) &&
  mayBeOne(one.part, other.part) &&
  mayBeOne(one.space, other.space) &&
  mayBeOne(one.index, other.index);

/** Equal footprints are one object. */
interface Known extends Footprint {
  /** Whether the other can ever touch what this one uses next. */
  readonly disturbedBy: Map<Known, boolean>;
  readonly isVisible: boolean;
}

/** Undefined for a model that this is not proved of. */
export function independenceOf(calculus: Calculus): Presentation["independence"] {
  const { model, rules, symbols, unfolding } = calculus;
  const { data } = unfolding;
  // When a local variable goes depends on every process, and the time on every event.
  if (data === undefined || !rules.stock || ["local", "now", "input"].some((each) => model.survey.constructs.has(each)))
    return undefined;
  let applies: boolean | undefined;

  return (observed: readonly Atom[]) => {
    if (!(applies ??= leavesOrdersAlike(calculus))) return undefined;
    const seen = new Set(
      observed.flatMap(({ sees = [], reads = [] }) => (reads.includes(SOLVER) ? [...sees, STORE] : sees)),
    );
    const [byElement, byText] = [new TermMap<Known>(), new Map<string, Known>()];

    function known(element: Term): Known {
      let found = byElement.get(element);
      if (found !== undefined) return found;
      const footprint = footprintOf(element, calculus, data!);
      const changes = footprint.next.some(({ part, writes }) => writes && (part === undefined || seen.has(part)));
      const text = JSON.stringify(footprint);
      found = byText.get(text) ?? {
        ...footprint,
        disturbedBy: new Map(),
        isVisible: observed.length > 0 && (changes || footprint.creates),
      };
      byText.set(text, found);
      byElement.set(element, found);
      return found;
    }

    function disturbs(other: Known, own: Known): boolean {
      let answer = own.disturbedBy.get(other);
      if (answer === undefined)
        own.disturbedBy.set(other, (answer = own.next.some((used) => other.ever.some((each) => clash(used, each)))));
      return answer;
    }

    return (elements, enabled) => {
      const processes = elements.filter((each) => !isOp(each, symbols.object)).map(known);
      const events = enabled.map(known);
      let best: number[] | undefined;
      for (const seed of new Set(events)) {
        const stubborn = new Set([seed]);
        const chosen = (): number[] => events.flatMap((event, i) => (stubborn.has(event) ? i : []));
        let fits = true;
        for (const member of stubborn) {
          if (!(fits = !member.isVisible || !events.includes(member))) break;
          for (const other of processes) if (!stubborn.has(other) && disturbs(other, member)) stubborn.add(other);
        }
        if (fits && chosen().length < (best ?? events).length) best = chosen();
        if (best?.length === 1) break;
      }
      return best;
    };
  };
}
