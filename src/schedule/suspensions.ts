// Where many elements wait for one test to come true, as asks wait for a store, a change wakes only those that it can
// affect. The test is a built-in that declares its `dependence`. Compare the suspension lists of constraint solvers.
import { isPlain } from "../match/shape.js";
import type { PatternMatcher } from "../rewrite/pattern-matchers.js";
import type { Builtin, Dependence, Run } from "../rewrite/run.js";
import { drop, forEachElement, multiplicity, open, putElement, slotsOf } from "../term/bag.js";
import { hashOf } from "../term/order.js";
import { variableKey, variablesOf, type Application, type Pattern, type Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import { TermMap } from "../term/table.js";
import { argument, isOp, type Node, type Term } from "../term/term.js";
import { narrow, sizeOf } from "../term/trie.js";
import { valueIn } from "../term/variable.js";
import type { Program } from "../theory/program.js";
import { determines, type Place } from "./reaction.js";

/** A first condition `test(state, query)`, where the active element binds `state` and its one partner binds `query`. */
export interface Guard {
  readonly test: Op;
  readonly holder: Application;
  readonly waiter: Application;
  readonly state: Variable;
  readonly query: Variable;
  /** A variable of both. */
  readonly link: Variable | undefined;
}

export function guardOf(program: Program<Builtin>, { reaction, index }: Place): Guard | undefined {
  const { elements, statement } = reaction;
  const [condition] = statement.conditions;
  if (elements.length !== 2 || condition?.kind !== "equal" || !determines({ reaction, index: 1 - index })) return;
  const { left, right } = condition;
  if (right.kind !== "literal" || right.value !== true || left.kind !== "application") return;
  if (program.builtinOf(left.op)?.dependence === undefined || program.equations.of(left.op).length > 0) return;
  const [holder, waiter] = [elements[index], elements[1 - index]];
  if (holder.kind !== "application" || waiter.kind !== "application" || !isPlain(holder.op) || !isPlain(waiter.op))
    return;
  const binds = (pattern: Pattern, wanted: Pattern): wanted is Variable =>
    wanted.kind === "variable" && variablesOf(pattern).map(variableKey).includes(variableKey(wanted));
  const [state, query] = left.args;
  if (!binds(holder, state) || !binds(waiter, query)) return;
  return { test: left.op, holder, waiter, state, query, link: variablesOf(holder).find((each) => binds(waiter, each)) };
}

/** Whether the holder has so many waiters that a plain search for those that pass is slow. It takes no time to say. */
export function isCrowded({ waiter: { op }, link }: Guard, holder: Term, bag: Node): boolean {
  const all = slotsOf(bag)[op.slot];
  const isKeyed = link !== undefined && op.keyIndex >= 0;
  return sizeOf(all) > 32 && (!isKeyed || sizeOf(narrow(all, hashOf(argument(holder as Node, 0)))) > 32);
}

/** The waiters that have one value of the link. Each is `unchecked`, or `awake`, or fails the test with `state`. */
interface Group {
  state: Term | undefined;
  readonly unchecked: Term[];
  readonly asleep: Map<string, Term[]>;
  readonly isAsleep: TermMap<boolean>;
  readonly awake: Node;
}

export class Suspensions {
  private readonly groups = new TermMap<Group>();
  private readonly dependence: Dependence;
  private readonly ofHolder: PatternMatcher;
  private readonly ofWaiter: PatternMatcher;

  constructor(
    private readonly run: Run,
    private readonly guard: Guard,
    private readonly op: Op,
    bag: Node,
  ) {
    this.dependence = run.program.builtinOf(guard.test)!.dependence!(run);
    [this.ofHolder, this.ofWaiter] = [run.matcher(guard.holder), run.matcher(guard.waiter)];
    forEachElement(bag, (element) => this.stored(element));
  }

  stored(element: Term): void {
    this.read(this.guard.waiter, this.guard.query, element)?.group.unchecked.push(element);
  }

  dropped(element: Term): void {
    const group = this.read(this.guard.waiter, this.guard.query, element)?.group;
    const copies = group === undefined ? 0 : multiplicity(group.awake, element);
    if (copies === 0) return;
    drop(group!.awake, element, copies);
    group!.unchecked.push(element);
  }

  /** A part of the bag, with all the waiters that pass the test with this holder. */
  awake(holder: Term, bag: Node): Node {
    const found = this.read(this.guard.holder, this.guard.state, holder);
    if (found === undefined) return bag;
    const { group, value: state } = found;
    const { unchecked, asleep, isAsleep, awake } = group;
    if (asleep.size > 0 && group.state !== state) {
      for (const key of this.dependence.changed(group.state!, state) ?? [...asleep.keys()]) {
        // The key stays, as a large Map is slow to find one that was often deleted and set again.
        for (const waiter of asleep.get(key)?.splice(0) ?? []) if (isAsleep.get(waiter)) this.rouse(group, waiter);
      }
    }
    group.state = state;
    for (const waiter of unchecked.splice(0)) {
      const missing = multiplicity(bag, waiter) - multiplicity(awake, waiter);
      if (missing === 0 || isAsleep.get(waiter)) continue;
      const query = this.read(this.guard.waiter, this.guard.query, waiter)!.value;
      if (this.run.apply(this.guard.test, [state, query]) !== false) putElement(awake, waiter, missing);
      else {
        isAsleep.set(waiter, true);
        // No change names the empty key, so a query without keys is woken only when all are.
        for (const key of ["", ...this.dependence.keysOf(query)])
          if (!asleep.get(key)?.push(waiter)) asleep.set(key, [waiter]);
      }
    }
    return awake;
  }

  private rouse({ isAsleep, unchecked }: Group, waiter: Term): void {
    isAsleep.set(waiter, false);
    unchecked.push(waiter);
  }

  private read(pattern: Application, wanted: Variable, element: Term): { group: Group; value: Term } | undefined {
    if (!isOp(element, pattern.op)) return undefined;
    const matcher = pattern === this.guard.holder ? this.ofHolder : this.ofWaiter;
    const values: Term[] | undefined = matcher.in(element).next().value;
    if (values === undefined) return undefined;
    const match = { variables: matcher.variables, values };
    const link = this.guard.link === undefined ? 0 : valueIn(match, this.guard.link)!;
    let group = this.groups.get(link);
    if (group === undefined) {
      group = { state: undefined, unchecked: [], asleep: new Map(), isAsleep: new TermMap(), awake: open(this.op) };
      this.groups.set(link, group);
    }
    return { group, value: valueIn(match, wanted)! };
  }
}
