// One run for queries about the long run. It is cut into stretches of time, and each query is a ratio of the growth of
// two sums over some of them: an integral or a counter over the time, or a record's total over its count.
import { Inconclusive } from "../../diagnostic/errors.js";
import { Interrupted } from "../../diagnostic/interrupt.js";
import { NoValue } from "../../property/arithmetic.js";
import type { Query, StateView } from "../../property/query.js";
import { Integral } from "../integrals.js";
import { randomStream } from "../random.js";
import { reachabilityOf } from "../reachability.js";
import { stepsAdvice } from "../run-error.js";
import { Mark } from "./batch.js";
import { Operand, earliestDue, lastingTo, monitorOf } from "./monitor.js";
import { type Question, isLimit } from "./questions.js";
import { Field, MIDDLE, type Row, STRETCHES, Sign, WARM_STRETCHES, type Work } from "./rows.js";
import { STRIDE, type Walker } from "./walker.js";

/** A run keeps this many of its recorded values, each with the same chance. */
export const MOST_RECORDS = 16_384;
const PACE_EVENTS = 256;
/** Lengths differ by up to this share, so that the ends of the windows keep step with no period of the model. */
export const JITTER = 0.125;

/** The time that some events take, and whether the run ended before. Steps that take no time do not count. */
export function* paceOf(walker: Walker, run: number): Work<Row> {
  const { simulator } = walker;
  const { seed, maxSteps } = walker.experiment;
  walker.restart(randomStream(seed, run));
  for (let events = 0, time = simulator.time; events < Math.min(PACE_EVENTS, maxSteps / 64); time = simulator.time) {
    if (walker.advance(Infinity) === "final") return { row: [time, 1] };
    if (simulator.time > time) events++;
    if (simulator.steps % STRIDE === 0) yield;
    if (simulator.steps <= maxSteps) continue;
    throw new Inconclusive(`a run stayed at time ${time} until ${maxSteps} steps, so it has no long run`, {
      kind: "steps",
    });
  }
  return { row: [simulator.time, 0] };
}

/** Two sums, noted at the end of each stretch. */
class Gauge {
  readonly integral?: Integral;
  readonly record?: string;
  total = 0;
  count = 0;
  private readonly above: number[] = [];
  private readonly below: number[] = [];
  /** Its value for ever, once the run has ended. */
  private limit?: number;

  constructor(private readonly query: Query & { kind: "longrun" | "rate" | "average" }) {
    if (query.kind === "longrun") this.integral = new Integral(query.value);
    if (query.kind === "average") this.record = query.record;
  }

  note(state: StateView): void {
    const { query, integral } = this;
    this.above.push(integral?.upTo(state.time) ?? (query.kind === "rate" ? +query.value.value(state) : this.total));
    this.below.push(query.kind === "average" ? this.count : state.time);
  }

  end(state: StateView): void {
    const { query, integral } = this;
    if (query.kind !== "rate") this.limit = integral?.present ?? NaN;
    else if (!query.value.counters.some(({ kind }) => kind === "time" || kind === "integral")) this.limit = 0;
    else {
      const span = 2 ** Math.ceil(Math.log2(state.time + 1));
      this.limit = (+query.value.value(lastingTo(state, state.time + span)) - +query.value.value(state)) / span;
    }
  }

  stretch(from: number, to: number): number {
    return (this.above[to] - this.above[from]) / (this.below[to] - this.below[from]);
  }

  value(from: number, to: number): number {
    return this.limit ?? this.stretch(from, to);
  }

  /** The value in each stretch. A record's counts by its number of values, or busy stretches would weigh too little. */
  course(): number[] {
    const { above, below } = this;
    const level = this.stretch(WARM_STRETCHES, STRETCHES);
    const usual = (below[STRETCHES] - below[WARM_STRETCHES]) / (STRETCHES - WARM_STRETCHES);
    return above.slice(1).map((sum, i) => {
      const [growth, span] = [sum - above[i], below[i + 1] - below[i]];
      return this.record === undefined ? growth / span : level + (growth - level * span) / usual;
    });
  }

  get isSparse(): boolean {
    const empty = this.below.filter((count, i) => i > WARM_STRETCHES && count === this.below[i - 1]);
    return this.record !== undefined && empty.length > (STRETCHES - WARM_STRETCHES) / 4;
  }
}

/** A random part of some recorded values, by Vitter's algorithm R. */
class Reservoir {
  count = 0;
  private readonly values: number[] = [];

  constructor(
    private readonly room: number,
    private readonly random: () => number,
  ) {}

  add(value: number): void {
    const place = this.count++ < this.room ? this.values.length : Math.floor(this.random() * this.count);
    if (place < this.room) this.values[place] = value;
  }

  /** As a row has them, where all the values together have this weight. */
  part(weight: number): number[] {
    return [this.values.length, weight / this.values.length].concat(this.values);
  }
}

/**
 * A run that records more values tends to record others, as a busy queue has longer waits. So the mean of a window has a
 * bias of the order of one over its length. Quenouille's jackknife removes it: twice that mean, less that of its halves.
 * These are the weights that this gives to the halves, whose counts are given.
 */
function halfWeights(first: number, second: number): [number, number] {
  const weight = Math.min(Math.max((2 * first) / (first + second) - 0.5, 0), 1);
  return [weight, 1 - weight];
}

/** A query's value over some stretches. */
type Reading = (from: number, to: number) => number;

/** Thrown through an expression that asks for an operand which the run has not given. */
const MISSING = new Error("an operand has no value on this run");

/** One query on one run. */
class Watch {
  readonly gauges: Gauge[] = [];
  readonly operands: Operand[] = [];
  private readonly value: Reading;
  private readonly condition?: Reading;
  /** The condition, if the run can decide it on its way. */
  private readonly gate?: Operand;
  /** The operands that a run which has settled decides as if its last state lasted. */
  private readonly lasting = new Set<Operand>();
  /** For a quantile: one for each half of the window, or one for a whole run. */
  private readonly reservoirs: Reservoir[] = [];
  private signs = 0;

  constructor(
    readonly index: number,
    private readonly question: Question,
    private readonly random: () => number,
  ) {
    const { value, condition } = question.limit!;
    this.condition = condition && this.reading(condition);
    this.gate = condition && !isLimit(condition) ? this.operands[0] : undefined;
    this.value = this.reading(value);
  }

  private reading(query: Query): Reading {
    if (query.kind === "longrun" || query.kind === "rate" || query.kind === "average") {
      const gauge = new Gauge(query);
      this.gauges.push(gauge);
      return (from, to) => gauge.value(from, to);
    }
    if (query.kind === "compound" && isLimit(query)) {
      const operands = query.operands.map((each) => this.reading(each));
      return (from, to) =>
        +query.value((index) => {
          const value = operands[index](from, to);
          if (Number.isNaN(value)) throw MISSING;
          return value;
        });
    }
    const operand = new Operand(monitorOf(query));
    this.operands.push(operand);
    if (query.kind === "formula" && reachabilityOf(query.formula)?.deadline === Infinity) this.lasting.add(operand);
    return () => {
      if (operand.settled) return operand.value;
      this.signs |= Sign.open;
      return NaN;
    };
  }

  get isDiscarded(): boolean {
    return this.gate?.settled === true && this.gate.value === 0;
  }

  /** Returns whether this settles an operand. */
  show(method: "see" | "reach" | "end", state: StateView, isLate: boolean): boolean {
    let settles = false;
    for (const operand of this.operands) {
      if (!operand.show(method, state)) continue;
      settles = true;
      if (isLate && this.lasting.has(operand)) this.signs |= Sign.decidedLate;
    }
    return settles;
  }

  hear(name: string, value: number): void {
    for (const gauge of this.gauges) {
      if (gauge.record !== name) continue;
      gauge.total += value;
      gauge.count++;
    }
    if (name === this.question.limit!.record) this.reservoirs.at(-1)?.add(value);
  }

  /** The values that are recorded from now on count for a quantile, as a part of their own. */
  keepRecords(room: number): void {
    if (this.question.share !== undefined) this.reservoirs.push(new Reservoir(room, this.random));
  }

  /** The run has come to its end, or to that of its last stretch. */
  close(state: StateView, hasEnded: boolean, isSlow: boolean): void {
    if (isSlow) this.signs |= Sign.slow;
    if (hasEnded) this.signs |= Sign.ended;
    if (hasEnded) for (const gauge of this.gauges) gauge.end(state);
    if (!hasEnded && this.gate?.settled === false) this.signs |= Sign.cut;
    for (const operand of hasEnded ? this.operands : this.lasting) operand.show("end", state);
  }

  discarded(steps: number): Row {
    return { row: [NaN, NaN, NaN, 0, steps, this.signs, Field.stretches], mark: Mark.discarded };
  }

  replication(steps: number, signs: number): Row {
    const holds = this.condition === undefined ? 1 : this.attempt(this.condition, WARM_STRETCHES, STRETCHES);
    const windows = [
      [WARM_STRETCHES, STRETCHES],
      [WARM_STRETCHES, MIDDLE],
      [MIDDLE, STRETCHES],
    ];
    const values = windows.map(([from, to]) => (holds === 1 ? this.attempt(this.value, from, to) : NaN));
    if (values.some((value) => Math.abs(value) === Infinity)) throw new Inconclusive("a run gave an infinite value");
    if (this.gate === undefined && this.condition !== undefined) {
      if (windows.some(([from, to]) => this.attempt(this.condition!, from, to) !== holds)) signs |= Sign.decidedLate;
    }
    const stretches = ([] as number[]).concat(...this.gauges.map((gauge) => gauge.course()));
    if (!(signs & Sign.ended) && this.gauges.some(({ isSparse }) => isSparse)) signs |= Sign.sparse;
    if (this.question.limit!.record !== undefined) values[0] = 2 * values[0] - (values[1] + values[2]) / 2;
    const weights = halfWeights(this.reservoirs[0]?.count, this.reservoirs[1]?.count);
    const head = [...values, 1, steps, signs | this.signs, Field.stretches + stretches.length];
    return {
      row: head.concat(stretches, ...this.reservoirs.map((each, i) => each.part(weights[i]))),
      mark: holds === 0 ? Mark.discarded : 0,
    };
  }

  private attempt(reading: Reading, from: number, to: number): number {
    try {
      return reading(from, to);
    } catch (error) {
      // A ratio of two rates has no value on a window in which nothing happened, and may have one on a longer window.
      if (error === MISSING || (error instanceof NoValue && !(this.signs & Sign.ended))) return NaN;
      throw error;
    }
  }

  /** For a run that is pooled with the others. */
  records(state: StateView): Row {
    if (this.condition?.(0, 0) === 0) return this.discarded(state.steps);
    const { total, count } = this.gauges.at(-1)!;
    const head = [total / count, NaN, NaN, count, state.steps, 0, Field.stretches];
    return {
      row: head.concat(...this.reservoirs.map((each) => each.part(count))),
      mark: state.horizon === undefined ? 0 : Mark.atHorizon,
    };
  }
}

function partsOf(watches: readonly Watch[]): { operands: Operand[]; integrals: Integral[] } {
  return {
    operands: watches.flatMap(({ operands }) => operands),
    integrals: watches.flatMap(({ gauges }) => gauges.flatMap(({ integral }) => integral ?? [])),
  };
}

/** Without a length, the run goes to its end or to the horizon, and all that it records counts. */
export function* replicate(
  walker: Walker,
  run: number,
  length: number | undefined,
  queries: readonly number[],
  keep: (query: number, row: Row) => void,
  fail: (query: number, error: unknown) => void,
): Work<void> {
  const { simulator, questions } = walker;
  const { seed, maxSteps, until = Infinity } = walker.experiment;
  // The draws that are not the model's come from a stream that no run has.
  const aside = (): (() => number) => randomStream(seed, -1 - run);
  let watches = queries.map((query) => new Watch(query, questions[query], aside()));
  let { operands, integrals } = partsOf(watches);
  let isWatched = false;
  let due = Infinity;
  let isLate = false;

  /** Drops each query that fails or is discarded by it. */
  function each(action: (watch: Watch) => void): void {
    const before = watches.length;
    watches = watches.filter((watch) => {
      try {
        action(watch);
        if (!watch.isDiscarded) return true;
        keep(watch.index, watch.discarded(simulator.steps));
      } catch (error) {
        if (error instanceof Interrupted) throw error;
        fail(watch.index, error);
      }
      return false;
    });
    if (watches.length < before) ({ operands, integrals } = partsOf(watches));
    isWatched = operands.some(({ settled, monitor }) => !settled && monitor.watching);
    due = earliestDue(operands);
  }

  function see(): void {
    let isNews = false;
    for (const watch of watches) isNews = watch.show("see", simulator, isLate) || isNews;
    if (isNews) each(() => undefined);
  }

  /** Takes some steps towards the time. */
  function walk(time: number): "moved" | "final" | "horizon" {
    for (let left = STRIDE; left > 0 && watches.length > 0; left--) {
      const outcome = walker.advance(Math.min(time, due));
      if (outcome === "horizon" && due <= time) each((watch) => watch.show("reach", simulator, isLate));
      else if (outcome !== "moved") return outcome;
      else {
        if (simulator.steps > maxSteps) throw tooLong(maxSteps, simulator.time, length, until);
        for (let i = 0; i < integrals.length; i++) integrals[i].see(simulator, simulator.time);
        if (isWatched) see();
      }
    }
    return "moved";
  }

  function* walkTo(time: number): Work<boolean> {
    let outcome = walk(time);
    for (; outcome === "moved" && watches.length > 0; outcome = walk(time)) yield;
    return outcome === "final";
  }

  try {
    if (length === undefined) for (const watch of watches) watch.keepRecords(MOST_RECORDS);
    const hasRecords = watches.some(({ gauges }) => gauges.some(({ record }) => record !== undefined));
    simulator.onRecord = hasRecords ? (name, value) => watches.forEach((watch) => watch.hear(name, value)) : undefined;
    walker.restart(randomStream(seed, run));
    each((watch) => {
      for (const operand of watch.operands) operand.start();
      for (const gauge of watch.gauges) gauge.integral?.start(simulator);
      watch.show("see", simulator, false);
    });
    if (length === undefined) {
      yield* walkTo(until);
      each((watch) => watch.show("end", simulator, false));
      return each((watch) => keep(watch.index, watch.records(simulator)));
    }
    const jitter = aside();
    const [start, own] = [simulator.time, length * (1 + JITTER * (jitter() - jitter()))];
    let signs = 0;
    for (let stretch = 0; stretch <= STRETCHES && watches.length > 0; stretch++) {
      const time = start + (own * stretch) / STRETCHES;
      if (stretch > 0 && !(signs & Sign.ended) && (yield* walkTo(time))) {
        signs |= Sign.ended | (isLate ? Sign.endedLate : 0);
      }
      const state = signs & Sign.ended ? lastingTo(simulator, time) : simulator;
      isLate = stretch >= WARM_STRETCHES;
      each((watch) => {
        for (const gauge of watch.gauges) gauge.note(state);
        if (stretch === WARM_STRETCHES || stretch === MIDDLE) watch.keepRecords(MOST_RECORDS / 2);
      });
    }
    const isSlow = (simulator.slowestDelay?.() ?? 0) > own;
    each((watch) => watch.close(simulator, (signs & Sign.ended) !== 0, isSlow));
    each((watch) => keep(watch.index, watch.replication(simulator.steps, signs)));
  } catch (error) {
    for (const { index } of watches) fail(index, error);
  } finally {
    simulator.onRecord = undefined;
  }
}

function tooLong(maxSteps: number, time: number, length: number | undefined, until: number): Inconclusive {
  let message = `a run used up ${maxSteps} steps by time ${+time.toPrecision(3)}, too soon to show its long run; raise --max-steps`;
  if (length === undefined) {
    const others = until === Infinity ? ", though others end, so their values cannot be pooled" : "";
    message = `a run had not ended after ${maxSteps} steps${others}; ${stepsAdvice(time, until)}`;
  }
  return new Inconclusive(message, { kind: "steps" });
}
