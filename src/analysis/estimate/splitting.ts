// Multilevel splitting with a fixed effort (Garvels, 2000). From the states in which runs first reached one threshold,
// a fixed number of trials tries for the next. The product of the shares that get there is unbiased for any thresholds.
// Most of the work would go into trials that fall back a long way. Russian roulette drops most of those, and gives the
// rest their weight, which keeps the estimate unbiased.
import { Inconclusive } from "../../diagnostic/errors.js";
import { randomStream } from "../random.js";
import { stepsAdvice } from "../run-error.js";
import type { Ladder } from "./batch.js";
import type { Monitor } from "./monitor.js";
import type { Row, Work } from "./rows.js";
import { STRIDE, type Walker } from "./walker.js";

const PILOT_TRIALS = 200;
/** A threshold is the highest level that this share of the trials reaches. */
const SHARE = 0.2;
/** The pilot wants this many trials to reach each threshold. */
const PILOT_SUCCESSES = 40;
/** The pilot gives up after this many trials in a row in which the level does not rise. */
const MOST_TRIALS_IN_VAIN = 100_000;
const MOST_THRESHOLDS = 400;
const LEAST_PROBABILITY = 1e-150;
/** One in so many goes on, of the trials that fall lower than any successful one of the pilot did. */
const ROULETTE = 6;
/** Plans are JSON, which has no infinity. */
const NO_FLOOR = -Number.MAX_VALUE;

/** Where a trial starts. The start of the model, and a trial that has had the event, need no state. */
interface Entrance {
  readonly level: number;
  readonly weight: number;
  readonly restore?: (random: () => number) => void;
}

const START: Entrance = { level: -Infinity, weight: 1 };

interface Stage {
  readonly threshold: number;
  readonly floor: number;
}

/** Null for a trial that has failed, and undefined for one that goes on. */
type Outcome = Entrance | null | undefined;

class Trials {
  /** The highest and the lowest level of the last trial. The event is above all levels. */
  highest = 0;
  lowest = 0;
  steps = 0;
  private weight = 1;
  private readonly monitor: Monitor;
  private readonly random: () => number;

  constructor(
    private readonly walker: Walker,
    run: number,
    query: number,
  ) {
    this.monitor = walker.questions[query].monitor!;
    this.random = randomStream(walker.experiment.seed, run);
  }

  /** Each entrance starts its share of the trials by weight, rounded up or down at random: systematic resampling. */
  *from(entrances: readonly Entrance[], count: number, stage: Stage, hear: (reached?: Entrance) => void): Work<void> {
    const [offset, spacing] = [this.random(), weightOf(entrances) / count];
    for (let i = 0, place = 0, sum = entrances[0].weight; i < count; i++) {
      while (sum <= (i + offset) * spacing && place + 1 < entrances.length) sum += entrances[++place].weight;
      const entrance = entrances[place];
      this.weight = 1;
      this.highest = entrance.level;
      this.lowest = entrance === START ? Infinity : entrance.level;
      let outcome = entrance.level >= stage.threshold ? { ...entrance, weight: 1 } : this.begin(entrance, stage);
      while (outcome === undefined && (outcome = this.walk(stage)) === undefined) yield;
      hear(outcome ?? undefined);
      if (i % 16 === 0) yield;
    }
  }

  private begin({ restore }: Entrance, stage: Stage): Outcome {
    if (restore !== undefined) return void restore(this.random);
    this.walker.restart(this.random);
    return this.look(stage);
  }

  private walk(stage: Stage): Outcome {
    const { walker } = this;
    const { until = Infinity, maxSteps } = walker.experiment;
    for (let left = STRIDE; left > 0; left--) {
      if (walker.advance(until) !== "moved") return this.decided(this.monitor.end(walker.simulator));
      this.steps++;
      if (walker.simulator.steps > maxSteps) {
        const advice = stepsAdvice(walker.simulator.time, until);
        throw new Inconclusive(`a split run had not ended after ${maxSteps} steps; ${advice}`, { kind: "steps" });
      }
      const outcome = this.look(stage);
      if (outcome !== undefined) return outcome;
    }
    return undefined;
  }

  /** The monitor of one `eventually` or `until` keeps nothing from state to state. */
  private look({ threshold, floor }: Stage): Outcome {
    const { walker } = this;
    const value = this.monitor.see(walker.simulator);
    if (value !== undefined) return this.decided(value);
    const level = Math.min(Math.max(+walker.level!.value(walker.simulator), NO_FLOOR), Number.MAX_VALUE);
    if (level > this.highest) this.highest = level;
    if (level < this.lowest) this.lowest = level;
    if (level >= threshold) return { level, weight: this.weight, restore: walker.save() };
    if (!(level < floor) || this.weight > 1) return undefined;
    this.weight = ROULETTE;
    return this.random() * ROULETTE < 1 ? undefined : null;
  }

  private decided(value: number | null): Entrance | null {
    if (value !== 1) return null;
    this.highest = Infinity;
    return { level: Infinity, weight: this.weight };
  }
}

const weightOf = (entrances: readonly Entrance[]): number => entrances.reduce((sum, { weight }) => sum + weight, 0);

/** The row is the estimate. */
export function* repetition(walker: Walker, run: number, query: number, ladder: Ladder): Work<Row> {
  const { thresholds, floors, effort } = ladder;
  const trials = new Trials(walker, run, query);
  let entrances = [START];
  let probability = 1;
  for (const [i, floor] of floors.entries()) {
    const reached: Entrance[] = [];
    const stage = { threshold: thresholds[i] ?? Infinity, floor };
    yield* trials.from(entrances, effort, stage, (entrance) => entrance && reached.push(entrance));
    probability *= weightOf(reached) / effort;
    if (reached.length === 0) break;
    entrances = reached;
  }
  return { row: [probability] };
}

/** The row is the sum of the odds against reaching each threshold from the last, the thresholds, and the floors. */
export function* findThresholds(walker: Walker, run: number, query: number): Work<Row> {
  const trials = new Trials(walker, run, query);
  const { text } = walker.level!;
  const [thresholds, floors]: number[][] = [[], []];
  let entrances = [START];
  let [odds, probability, floor] = [0, 1, Number.MAX_VALUE];
  for (let last = -Infinity, stages = 1; last < Infinity; stages++) {
    const threshold = yield* nextThreshold(trials, entrances, last, walker);
    const reached: Entrance[] = [];
    let count = 0;
    while (reached.length < (count < MOST_TRIALS_IN_VAIN ? PILOT_SUCCESSES : 1)) {
      if (count >= 10 * MOST_TRIALS_IN_VAIN) throw stuckAt(last, text, count);
      yield* trials.from(entrances, PILOT_TRIALS, { threshold, floor: NO_FLOOR }, (entrance) => {
        if (entrance === undefined) return;
        reached.push(entrance);
        floor = Math.min(floor, trials.lowest);
      });
      count += PILOT_TRIALS;
    }
    odds += count / reached.length - 1;
    probability *= reached.length / count;
    // A threshold that every trial reaches, as the level of the first state is, would only cost a stage.
    if (threshold === Infinity || reached.length < count) {
      if (threshold < Infinity) thresholds.push(threshold);
      floors.push(reached.length < PILOT_SUCCESSES ? NO_FLOOR : floor);
      floor = Number.MAX_VALUE;
    }
    [entrances, last] = [reached, threshold];
    if (last < Infinity && (stages > MOST_THRESHOLDS || probability < LEAST_PROBABILITY)) {
      const message =
        `the level ${text} has risen to ${+last.toPrecision(6)}, which has a probability of about ` +
        `${probability.toPrecision(1)}, and no run has had the event; choose a level that grows towards it`;
      throw new Inconclusive(message);
    }
  }
  return { row: [odds, ...thresholds, ...floors] };
}

function* nextThreshold(trials: Trials, entrances: readonly Entrance[], last: number, walker: Walker): Work<number> {
  const peaks: number[] = [];
  const before = trials.steps;
  let count = 0;
  while (peaks.length === 0) {
    if (count >= MOST_TRIALS_IN_VAIN || trials.steps - before > walker.experiment.maxSteps) {
      throw stuckAt(last, walker.level!.text, count);
    }
    yield* trials.from(
      entrances,
      PILOT_TRIALS,
      { threshold: Infinity, floor: NO_FLOOR },
      () => trials.highest > last && peaks.push(trials.highest),
    );
    count += PILOT_TRIALS;
  }
  return peaks.sort((a, b) => (a > b ? -1 : Number(a < b)))[Math.min(Math.ceil(SHARE * count), peaks.length) - 1];
}

const stuckAt = (last: number, level: string, count: number): Inconclusive =>
  new Inconclusive(
    `the level ${level} never rose${last === -Infinity ? "" : ` above ${+last.toPrecision(6)}`} in ${count} trials, ` +
      "and none had the event; choose a level that grows towards it in smaller steps",
  );
