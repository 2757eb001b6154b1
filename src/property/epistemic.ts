// Knowledge as Halpern and Moses define it, over the reachable states, and the flow of information to an observer.
import { Inconclusive, InputError, type Span } from "../diagnostic/errors.js";
import { Interrupted } from "../diagnostic/interrupt.js";
import { type Call, excerpt, textOf } from "../syntax/expression.js";
import type { Term } from "../term/term.js";
import { NoValue } from "./arithmetic.js";
import { type Context, type Domain, type Explanation, type Meaning, needsOf } from "./meaning.js";
import { showGroup } from "./quantifiers.js";
import {
  type Alternative,
  type Atom,
  type Partition,
  type Reason,
  type StateView,
  type Step,
  type Worlds,
  counterText,
} from "./query.js";

/** In `Atom.reads`: it needs `StateView.worlds`. */
const WORLDS = "the reachable states";
/** In `Atom.reads`: it is a `guess` or a `leakage`, which has no value in one state. */
export const ENDS = "the distribution of final states";

export const needsWorlds = ({ reads }: Atom): boolean => reads?.includes(WORLDS) === true;

const FORMS: Readonly<Record<string, string>> = { infers: "G, F", common: "G, F", guess: "E, G", leakage: "E, G" };

export const EPISTEMIC: readonly string[] = Object.keys(FORMS);

const withoutWorlds = (text: string, span?: Span): InputError =>
  new InputError(`${text} needs all the reachable states, which a run does not have`, span, WHO_HAS_WORLDS);

const WHO_HAS_WORLDS = "Ask sscc search, check or exact about infers and common.";

export const misplacedFlow = (span?: Span): InputError =>
  new InputError(
    "guess and leakage speak of all the final states at once, so each must be the whole query of sscc exact",
    span,
    "Ask as in sscc exact FILE 'leakage(value(/vault, Secret), /eve)'.",
  );

/** Whether only an analysis of the whole graph can answer it. */
export const needsGraph = (atom: Atom): boolean => needsWorlds(atom) || atom.flow !== undefined;

/** For an analysis that follows runs. */
export function refuseKnowledge(atoms: readonly Atom[]): void {
  const atom = atoms.find(needsGraph);
  if (atom === undefined) return;
  const span = { source: { name: "<query>", text: atom.text }, start: 0, end: atom.text.length };
  throw atom.flow === undefined ? withoutWorlds(excerpt(span), span) : misplacedFlow(span);
}

const reading = (what: string): Meaning => ({ type: "any", evaluate: () => true, reads: [what] });

/** A call of one of the `EPISTEMIC` functions. `named` gathers the agents that the calls of one query write out. */
export function epistemic(call: Call, context: Context, named: Term[]): Meaning {
  const { callee, args, span } = call;
  const { name } = callee;
  if (args.length !== 2) throw new InputError(`${name}(${FORMS[name]}) takes 2 arguments, not ${args.length}`, span);
  const isFlow = name === "guess" || name === "leakage";
  const [about, agents] = isFlow ? args : args.toReversed();
  const group = context.group(agents);
  const subject = context.compile(about, isFlow ? undefined : "boolean");
  const needs = needsOf(subject, ...group.parts, reading(isFlow ? ENDS : WORLDS));
  for (const counter of needs.counters!) {
    const message = `${name} cannot use ${counterText(counter)}, which belongs to a run and not to a state`;
    throw new InputError(message, about.span, "Keep it in a cell, if the model can tell it.");
  }
  if (subject.reads?.includes(ENDS)) throw misplacedFlow(about.span);
  if (!isFlow) for (const agent of group.constant ?? []) named.push(agent);
  if (!isFlow) return { ...needs, ...knowledge(call, group, subject, context.choiceFor(about), named) };
  const evaluate = (): never => {
    throw misplacedFlow(span);
  };
  const flow = { measure: name, secret: subject.evaluate, observers: group.members } as const;
  return { ...needs, type: "number", evaluate, flow };
}

const [UNASKED, HOLDS, FAILS] = [0, 1, 2];
/** Each takes a byte for each class. */
const MOST_REMEMBERED_BYTES = 2 ** 27;

/** Why a formula has no value in a state. Undefined for any other error. */
function gapOf(error: unknown): Error | undefined {
  const isGap = error instanceof NoValue || (error instanceof Inconclusive && !(error instanceof Interrupted));
  return isGap ? error : undefined;
}

/** `choice` tells apart the values of the quantified names that the formula reads. */
function knowledge(
  { callee, args, span }: Call,
  group: Domain,
  formula: Meaning,
  choice: () => string,
  named: readonly Term[],
): Meaning {
  const isCommon = callee.name === "common";
  const text = textOf(args[1].span);
  /** For each choice, what is known of each class. A class is examined when a state of it is first asked about. */
  let verdicts = new WeakMap<Partition, Map<string, Uint8Array>>();
  let bytes = 0;

  function verdictsOn(partition: Partition): Uint8Array {
    const key = choice();
    const known = verdicts.get(partition)?.get(key);
    if (known !== undefined) return known;
    if ((bytes += partition.count + 100) > MOST_REMEMBERED_BYTES) [verdicts, bytes] = [new WeakMap(), 0];
    const fresh = new Uint8Array(partition.count);
    verdicts.set(partition, (verdicts.get(partition) ?? new Map<string, Uint8Array>()).set(key, fresh));
    return fresh;
  }

  /** One state where the formula is false settles it, even if it has no value in another. */
  const failing =
    (gaps: Error[] = []) =>
    (state: StateView): boolean => {
      try {
        return !formula.evaluate(state);
      } catch (error) {
        if (gapOf(error) === undefined) throw error;
        gaps[0] ??= error as Error;
        return false;
      }
    };

  function worldsOf({ worlds }: StateView): Worlds {
    if (worlds === undefined) throw withoutWorlds(excerpt(span), span);
    return worlds;
  }

  function evaluate(state: StateView): boolean {
    const [worlds, agents] = [worldsOf(state), group.members(state)];
    if (isCommon && agents.length === 0) return formula.evaluate(state) as boolean;
    worlds.expect(named);
    const partition = isCommon ? worlds.joinedBy(agents) : worlds.alikeToAll(agents);
    const [known, number] = [verdictsOn(partition), partition.classOf(state)];
    if (known[number] === UNASKED) {
      const gaps: Error[] = [];
      const fails = partition.find(number, failing(gaps)) !== undefined;
      if (!fails && gaps.length > 0) throw elsewhere(gaps[0]);
      known[number] = fails ? FAILS : HOLDS;
    }
    return known[number] === HOLDS;
  }

  function elsewhere(gap: Error): Error {
    if (!(gap instanceof NoValue)) return gap;
    const hint = `${callee.name} looks at other states too. Guard the value, or write knows(s, c) in its place.`;
    return new NoValue(`${gap.message}, in a state that looks the same`, gap.span, hint);
  }

  function alternative(worlds: Worlds, state: StateView, trace: readonly Step[], explains: boolean): Alternative {
    const inner: Explanation = { bindings: {}, trace, reasons: [] };
    if (explains) formula.explain?.(state, inner);
    return { trace: [...trace], state: { ...worlds.describe(state), reasons: inner.reasons } };
  }

  function reason(state: StateView, trace: readonly Step[]): Reason {
    const [worlds, agents] = [worldsOf(state), group.members(state)];
    const about = { space: showGroup(agents, group), formula: text };
    if (evaluate(state)) return { kind: isCommon ? "common" : "inferred", ...about };
    const fails = failing();
    if (isCommon) {
      const chain = fails(state) ? [] : worlds.chain(agents, state, fails)!;
      const links = chain.map((link, i) => ({
        space: group.show(link.agent),
        ...alternative(worlds, link.state, worlds.traceTo(link.state), i === chain.length - 1),
      }));
      return { kind: "chain", ...about, links };
    }
    if (fails(state))
      return { kind: "indistinguishable", ...about, same: true, ...alternative(worlds, state, trace, true) };
    // Beside a run that has ended, another whole run says more than the start of one.
    const partition = worlds.alikeToAll(agents);
    const find = (fits: typeof fails): StateView | undefined => partition.find(partition.classOf(state), fits);
    const other = (state.final ? find((each) => each.final && fails(each)) : undefined) ?? find(fails)!;
    return { kind: "indistinguishable", ...about, ...alternative(worlds, other, worlds.traceTo(other), true) };
  }

  return {
    type: "boolean",
    evaluate,
    explain(state, into): void {
      if (into.trace === undefined) return;
      const why = reason(state, into.trace);
      into.reasons.push(why);
      if (why.kind === "chain" && why.links.length === 0) formula.explain?.(state, { ...into, bindings: {} });
    },
  };
}
