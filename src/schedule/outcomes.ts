// All the ways in which an instant can end. Orders that lead to the same intermediate state are followed on as one.
import { Inconclusive } from "../diagnostic/errors.js";
import { Branching, type Chance } from "../rewrite/chance.js";
import { seal } from "../term/bag.js";
import { TermTable } from "../term/table.js";
import type { Instance } from "./instance.js";
import type { Machine, Snapshot } from "./machine.js";

/** What an intermediate state has besides the machine's configuration. */
export interface Saved {
  /** Equal keys mean the same future, and the same record of the transition. */
  readonly key: string;
  restore(): void;
}

export interface Surroundings {
  save(): Saved;
  using<T>(chance: Chance, compute: () => T): T;
}

interface Point {
  snapshot: Snapshot;
  readonly saved: Saved;
  readonly edges: { readonly to: Point; readonly probability: number }[];
  /** The edges into it whose sources' probabilities are not known yet. */
  unknown: number;
  probability: number;
  /** The chance that nothing applies here. */
  stops: number;
}

const MOST_EDGES = 200_000;

/** The machine stands before the choice `first`. Puts it in each final state in turn, and gives its probability. */
export function* outcomesOf(
  machine: Machine<unknown>,
  first: readonly Instance[],
  around: Surroundings,
): Generator<number> {
  const pointOf = (saved: Saved): Point => ({
    snapshot: machine.save(),
    saved,
    edges: [],
    unknown: 0,
    probability: 0,
    stops: 0,
  });
  const goTo = ({ snapshot, saved }: Point): void => {
    machine.restore(snapshot);
    saved.restore();
  };
  const start = { ...pointOf(around.save()), probability: 1 };
  const [terms, points] = [new TermTable(), new Map([["", start]])];
  let edges = 0;
  for (const point of points.values()) {
    const chance = new Branching();
    let known = point === start ? first : undefined;
    const follow = (): void => {
      goTo(point);
      const instances = known ?? machine.conflictSet();
      // A condition that draws has to draw again on each branch.
      if (known === undefined && chance.probability === 1) [known, point.snapshot] = [instances, machine.save()];
      if (!machine.proceed(instances)) return void (point.stops += chance.probability);
      const saved = around.save();
      const name = `${terms.intern(seal(machine.save().bag))} ${saved.key}`;
      if (!points.has(name)) points.set(name, pointOf(saved));
      point.edges.push({ to: points.get(name)!, probability: chance.probability });
      points.get(name)!.unknown++;
    };
    do around.using(chance, follow);
    while (chance.next());
    if ((edges += point.edges.length) > MOST_EDGES) {
      const advice = "if their order does not matter, let their module include CONFLUENT";
      throw new Inconclusive(
        `the orders of the rules at one instant take over ${MOST_EDGES} steps to follow; ${advice}`,
        { kind: "work" },
      );
    }
  }
  const sorted = [start];
  for (const point of sorted) {
    for (const { to, probability } of point.edges) {
      to.probability += point.probability * probability;
      if (--to.unknown === 0) sorted.push(to);
    }
  }
  if (sorted.length < points.size) {
    const reason = 'the instant rules can loop without taking time; mark one in the loop [metadata "step"]';
    throw new Inconclusive(reason, { kind: "work" });
  }
  for (const point of sorted.filter(({ stops }) => stops > 0)) {
    goTo(point);
    yield point.probability * point.stops;
  }
}
