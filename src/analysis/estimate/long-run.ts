// The long run by independent replications, each without its first quarter. Pilot runs double in length until they
// have settled. One much longer run, the scout, must agree with them. Then fresh runs give the samples, and are tested
// again. Every choice depends on the samples alone, so a seed gives the same digits however the work is shared out.
import { type Query, operandsOf } from "../../property/query.js";
import { type Consumer, type Experiment, FIRST_PILOT, Mark, type Sample, type Stage } from "./batch.js";
import { Collector, type Course, sidesOf, withinUnit } from "./course.js";
import { Moments } from "./moments.js";
import type { Limit, Question } from "./questions.js";
import { JITTER, MOST_RECORDS } from "./replication.js";
import type { LongRun, QueryEstimate } from "./result.js";
import { Field, STRETCHES, WARM_STRETCHES } from "./rows.js";
import { ROUNDING, Settling, isSignificant } from "./settling.js";
import type { Goal } from "./statistic.js";
import { DEFAULT_WIDTH, FOR_PLAIN_RUNS, type Patience, halfWidth } from "./stopping.js";
import { Tally } from "./tally.js";

const MOST_LEVELS = 200;
const PACE_RUNS = 4;
const PILOT_RUNS = 16;
const MOST_PILOT_RUNS = 1024;
/** Of neighbouring stretches. The runs that count get more room, so that passing selects little among them. */
const MOST_CORRELATION = { pilot: 0.4, later: 0.55 };
/** As shares of --max-steps: the scout's length, which the runs that count also reach together, and a costly pilot. */
const SCOUT_SHARE = 1 / 20;
const COSTLY_SHARE = 1 / 16;
/** Runs are made longer, and not more, while they would be more than this. */
const AMPLE_RUNS = 150;

const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

const rootMeanSquare = ({ count, mean, deviation }: Moments): number => Math.hypot(mean, count > 1 ? deviation : 0);

/** What an interval allows for: the way that a converging value has left, and the noise of one run's value. */
interface Slack {
  readonly drift: number;
  readonly noise: number;
}

const ENDINGS = "some runs end";

/** The replications of one length. */
class Round implements Consumer {
  readonly sides: Settling[];
  readonly course = Array.from({ length: STRETCHES }, () => new Moments());
  doubt?: string;
  failure?: string;
  private nextTest = 2 * PILOT_RUNS;

  /** A pilot has a `size`. The runs that count have a `test`, and go on for as long as their tally does. */
  constructor(
    readonly level: number,
    readonly tally: Tally,
    sides: number,
    private readonly ending: { readonly size?: number; readonly test?: (round: Round) => string | undefined },
  ) {
    this.sides = Array.from({ length: sides }, () => new Settling(tally.question.limit!));
  }

  get done(): boolean {
    const { size } = this.ending;
    if (this.failure !== undefined || this.doubt !== undefined) return true;
    if (size === undefined) return this.tally.done;
    return this.tally.runs >= (size === 1 ? 1 : MOST_PILOT_RUNS) || this.sides.every(({ kept }) => kept >= size);
  }

  get expectedRuns(): number {
    const { size } = this.ending;
    const [{ runs }, kept] = [this.tally, Math.min(...this.sides.map((side) => side.kept))];
    return size === undefined ? this.tally.expectedRuns : Math.max(size, runs + size - kept);
  }

  get events(): number {
    return this.sides.reduce((sum, { events }) => sum + events, 0);
  }

  /** Of one run that has not ended. */
  get steps(): number {
    return Math.max(...this.sides.map(({ mostSteps }) => mostSteps));
  }

  add(sample: Sample): void {
    const samples = sidesOf(sample);
    samples.forEach((each, side) => this.sides[side].add(each));
    this.tally.add(sample);
    if (samples.every(({ mark }) => !(mark & Mark.discarded))) {
      const [base, changed] = samples.map(({ row }) => row!.subarray(row![Field.records] - STRETCHES));
      this.course.forEach((moments, i) => {
        const value = changed ? changed[i] - base[i] : base[i];
        if (Number.isFinite(value)) moments.add(value);
      });
    }
    if (this.tally.runs < this.nextTest && !this.tally.done) return;
    this.nextTest *= 2;
    this.doubt = this.ending.test?.(this);
  }

  giveUp(reason: string): void {
    this.failure = reason;
  }

  firstOf(doubt: (side: Settling, index: number) => string | undefined): string | undefined {
    return this.sides.map(doubt).find((each) => each !== undefined);
  }
}

/** Ends a course without a value. */
class Unanswerable extends Error {}

export class LongRunCourse implements Course {
  tally: Tally;
  private readonly limit: Limit;
  private readonly goal: Goal;
  /** The query is one `longrun`, `rate` or `average`, and no function of them. */
  private readonly isDirect: boolean;
  /** The length at level 0. Each level doubles it, up to the horizon. */
  private unit = 1;
  private events = 0;
  /** Of a run, where all runs end. */
  private endingSteps = 1;
  private shown?: Round;
  private scout?: {
    readonly rounds: (Round | undefined)[];
    readonly level: number;
    readonly runs: (number | undefined)[];
  };

  constructor(
    private readonly question: Question,
    goal: Goal,
    private readonly experiment: Experiment,
  ) {
    this.limit = question.limit!;
    this.isDirect = ["longrun", "rate", "average"].includes(this.limit.value.kind);
    this.goal = { ...goal, width: goal.width ?? (this.isShare ? { absolute: DEFAULT_WIDTH } : undefined) };
    this.tally = new Tally(question, this.goal);
  }

  *stages(): Generator<Stage, void> {
    const pools = this.limit.record !== undefined;
    try {
      if ((pools && this.experiment.until !== undefined) || (yield* this.replicate()) === "ended") {
        this.shown = undefined;
        this.tally = new Tally(this.question, { ...this.goal, pools, patience: this.patienceFor(this.endingSteps) });
        yield { plan: { kind: "records" }, first: 0, consumer: this.tally };
      }
    } catch (error) {
      if (!(error instanceof Unanswerable)) throw error;
      this.tally.giveUp(error.message);
    }
  }

  result(): QueryEstimate {
    const { shown, goal } = this;
    const result = this.isShare && !goal.versus ? withinUnit(this.tally.result()) : this.tally.result();
    if (shown === undefined) return result;
    const length = this.lengthAt(shown.level);
    const course: LongRun["course"] = (this.isDirect ? shown.course : []).flatMap((moments, i) => {
      if (moments.count < 2) return [];
      const { mean, low, high } = moments.meanInterval(goal.alpha);
      const time = (length * (i + 0.5)) / STRETCHES;
      return moments.alike ? { time, mean, low: mean, high: mean } : { time, mean, low, high };
    });
    return {
      ...result,
      longRun: { warmUp: (length * WARM_STRETCHES) / STRETCHES, length, events: this.events, course },
    };
  }

  /** It is the share of the time in which a condition holds. */
  private get isShare(): boolean {
    const { value } = this.limit;
    return value.kind === "longrun" && value.value.type === "boolean" && this.question.share === undefined;
  }

  private *replicate(): Generator<Stage, "ended" | "estimated"> {
    yield* this.findUnit();
    const { maxSteps } = this.experiment;
    let before: Round | undefined;
    for (let level = 0; ;) {
      const pilot = yield* this.round(level, FIRST_PILOT, this.pilotTally(), { size: PILOT_RUNS }, true);
      let evidence = pilot;
      if (pilot.sides.some(({ kept }) => kept === 0) && pilot.firstOf((side) => side.shortfall) === undefined) {
        const later = this.reach(pilot, level + 2, maxSteps / MOST_PILOT_RUNS);
        if (later > level && pilot.sides.some(({ cut }) => cut > 0)) {
          level = later;
          continue;
        }
        const { text } = this.limit.condition!;
        throw new Unanswerable(`all ${pilot.tally.runs} pilot runs were discarded, as ${text} never held`);
      }
      const slack = this.slackOf(pilot, before);
      let doubt = this.doubtOf(pilot, MOST_CORRELATION.pilot, slack) ?? (yield* this.consult(pilot, slack.drift));
      if (doubt === undefined) {
        if (pilot.sides.every(({ lasting }) => lasting === undefined) && this.limit.record !== undefined) {
          this.endingSteps = pilot.events / pilot.tally.runs;
          return "ended";
        }
        this.refuseEndings(pilot);
        evidence = yield* this.round(
          this.levelAfter(pilot),
          0,
          this.finalTally(pilot, slack),
          { test: (round) => this.test(round, slack) },
          true,
        );
        doubt = evidence.doubt;
        if (doubt === undefined) return "estimated";
        if (doubt === ENDINGS) this.refuseEndings(evidence);
      }
      before = pilot;
      level = yield* this.nextLevel(evidence, doubt);
    }
  }

  private *findUnit(): Generator<Stage, void> {
    const pace = new Collector(PACE_RUNS);
    yield { plan: { kind: "pace" }, first: FIRST_PILOT, consumer: pace };
    if (pace.reason !== undefined) throw new Unanswerable(pace.reason);
    const rows = pace.samples.flatMap(sidesOf).map(({ row }) => row!);
    const lasting = rows.filter(([, hasEnded]) => !hasEnded).map(([time]) => time);
    this.unit = (lasting.length > 0 ? Math.min(...lasting) : 8 * Math.max(...rows.map(([time]) => time))) || 1;
  }

  private lengthAt(level: number): number {
    return Math.min(this.unit * 2 ** level, (this.experiment.until ?? Number.MAX_VALUE) / (1 + JITTER));
  }

  /** The last level, up to `wanted`, at which a run would take at most `steps`, and which the horizon leaves longer. */
  private reach(from: Round, wanted: number, steps = this.experiment.maxSteps / (1 + 2 * JITTER)): number {
    let { level } = from;
    while (level < wanted && this.lengthAt(level + 1) > this.lengthAt(level)) {
      if (from.steps * (this.lengthAt(level + 1) / this.lengthAt(from.level)) > steps) break;
      level++;
    }
    return level;
  }

  private *round(
    level: number,
    first: number,
    tally: Tally,
    ending: ConstructorParameters<typeof Round>[3],
    isShown = false,
  ): Generator<Stage, Round> {
    const round = new Round(level, tally, this.goal.versus ? 2 : 1, ending);
    if (isShown) [this.shown, this.tally] = [round, tally];
    yield { plan: { kind: "replication", length: this.lengthAt(level) }, first, consumer: round };
    this.events += round.events;
    if (round.failure !== undefined) throw new Unanswerable(round.failure);
    return round;
  }

  private pilotTally(): Tally {
    return new Tally(this.question, { ...this.goal, samples: Infinity, keepsValues: false });
  }

  private finalTally(pilot: Round, { drift, noise }: Slack): Tally {
    const { mean } = pilot.tally.interval()!;
    const growth = pilot.steps === 0 ? 1 : this.lengthAt(this.levelAfter(pilot)) / this.lengthAt(pilot.level);
    const steps = growth * (pilot.events / pilot.tally.runs);
    // A share of 0 is out of reach, where the value may well be 0 for good.
    const isZero = mean === 0 && pilot.sides.every(({ gauges }) => gauges.every(({ deviation }) => deviation === 0));
    const width = this.goal.width ?? (isZero ? { relative: DEFAULT_WIDTH, ofZero: DEFAULT_WIDTH } : undefined);
    const isExact = this.question.type === "boolean" || this.question.share !== undefined;
    const slack = drift + noise + (isExact ? 0 : ROUNDING * Math.abs(mean));
    return new Tally(this.question, { ...this.goal, width, slack, patience: this.patienceFor(steps) });
  }

  /** For runs of this many steps. */
  private patienceFor(steps: number): Patience {
    const { fewest, fewestAlike, withATail, most } = FOR_PLAIN_RUNS;
    const affordable = Math.ceil((this.experiment.maxSteps * SCOUT_SHARE) / steps);
    return {
      fewest: clamp(affordable, 50, fewest),
      fewestAlike: clamp(2 * affordable, 50, fewestAlike),
      mostLopsided: 0.02,
      withATail: clamp(200 * affordable, 2000, withATail),
      most: Math.min(1e10 / steps, most),
    };
  }

  /** Where the runs differ by noise alone, longer ones cost no more than more of them, and see slower changes. */
  private levelAfter(pilot: Round): number {
    const { tally, level } = pilot;
    const { maxSteps } = this.experiment;
    if (pilot.steps === 0) return this.reach(pilot, level + 2);
    const isNoise = pilot.sides.every(({ gauges }) => gauges.every(({ hasOneFate }) => hasOneFate));
    const needed = tally.runs * (halfWidth(tally.interval()!) / tally.statistic.wanted) ** 2;
    if (!isNoise || this.goal.samples !== undefined || this.question.type === "boolean") return level;
    if (pilot.sides.every(({ gauges }) => gauges.every(({ deviation, rounding }) => deviation <= rounding)))
      return level;
    const most = this.question.share === undefined ? maxSteps / 50 : Math.min(maxSteps / 50, 4 * MOST_RECORDS);
    return this.reach(pilot, level + (Number.isFinite(needed) ? Math.floor(Math.log2(needed / AMPLE_RUNS)) : 0), most);
  }

  /**
   * A value may converge and never forget its past, as the share of one colour in an urn does. It counts as settled once
   * it moves less and less, and little beside the width. The interval then allows for the way that is left.
   */
  private slackOf(pilot: Round, before: Round | undefined): Slack {
    const { wanted } = pilot.tally.statistic;
    const isOfLimits = this.question.share !== undefined && this.limit.record === undefined;
    const noise = isOfLimits ? pilot.sides.reduce((sum, side) => sum + 3 * rootMeanSquare(side.noise), 0) : 0;
    if (!this.isDirect || before === undefined) return { drift: 0, noise };
    let drift = 0;
    for (const [i, side] of pilot.sides.entries()) {
      if (side.wandering(MOST_CORRELATION.pilot) === undefined) continue;
      const [gauge, earlier] = [side.gauges[0], before.sides[i].gauges[0]];
      if (side.gauges.length > 1 || !(gauge.deviation <= 0.8 * earlier?.deviation)) return { drift: 0, noise };
      drift += Math.max(2 * Math.abs(gauge.trend.mean), gauge.deviation);
    }
    return { drift: drift <= wanted / 4 ? drift : 0, noise };
  }

  private doubtOf(round: Round, mostCorrelation: number, { drift, noise }: Slack): string | undefined {
    return (
      round.firstOf((side) => side.shortfall ?? (drift > 0 ? undefined : side.wandering(mostCorrelation))) ??
      (noise > round.tally.statistic.wanted / 2 ? "the value of one run is still too noisy for a quantile" : undefined)
    );
  }

  /** For the runs that count. */
  private test(round: Round, slack: Slack): string | undefined {
    const { tally } = round;
    const doubt =
      this.doubtOf(round, MOST_CORRELATION.later, { ...slack, noise: 0 }) ??
      round.firstOf((side, i) => {
        const scout = this.scout?.rounds[i];
        return scout && scout.level > round.level ? side.contradiction(scout.sides[i], false, slack.drift) : undefined;
      });
    if (doubt !== undefined) return doubt;
    if (this.hasEndedAverage(round)) return ENDINGS;
    if (this.question.share !== undefined || this.limit.record !== undefined || tally.statistic.count < 3)
      return undefined;
    const width = tally.done || this.goal.samples ? halfWidth(tally.interval()!) : tally.statistic.wanted;
    const isBiased = round.sides.some(({ noise, bias }) =>
      this.question.type === "boolean"
        ? 4 * rootMeanSquare(noise) ** 2 > width / 2
        : Math.abs(bias.mean) > 0.15 * width && isSignificant(bias, 0.05),
    );
    return isBiased ? "its value on a run depends on the run's length" : undefined;
  }

  private hasEndedAverage({ sides }: Round): boolean {
    const hasAverage = (query: Query): boolean => query.kind === "average" || operandsOf(query).some(hasAverage);
    const { value, condition } = this.limit;
    return (
      sides.some(({ ended }) => ended > 0) && (hasAverage(value) || (condition !== undefined && hasAverage(condition)))
    );
  }

  private refuseEndings(round: Round): void {
    if (!this.hasEndedAverage(round)) return;
    throw new Unanswerable(
      round.sides.some(({ lasting }) => lasting !== undefined)
        ? "some runs end and others go on, so their records have no common average; pick one kind with given, or set --until"
        : "the runs end, so an average is over all of them together, and no one run has it; ask for it on its own",
    );
  }

  /** Continues one of the pilot's runs far beyond it, for each model. */
  private *consult(pilot: Round, slack: number): Generator<Stage, string | undefined> {
    const runs = pilot.sides.map(({ lasting }) => lasting);
    if (runs.every((run) => run === undefined)) return undefined;
    if (this.scout === undefined || this.scout.level <= pilot.level) {
      const ample = this.reach(pilot, pilot.level + 40, 1.5 * SCOUT_SHARE * this.experiment.maxSteps);
      const level = Math.max(ample, this.reach(pilot, pilot.level + 2));
      const rounds: (Round | undefined)[] = [];
      for (const run of runs) {
        const isWanted = run !== undefined && level > pilot.level;
        const same = rounds[runs.indexOf(run)];
        rounds.push(isWanted ? (same ?? (yield* this.round(level, run, this.pilotTally(), { size: 1 }))) : undefined);
      }
      this.scout = { rounds, level, runs };
    }
    const { scout } = this;
    return pilot.firstOf((side, i) =>
      side.lasting === undefined
        ? undefined
        : scout.rounds[i] && side.contradiction(scout.rounds[i].sides[i], scout.runs[i] === runs[i], slack),
    );
  }

  /** Where pilots have become costly, their most restless run goes ahead alone, to see whether it ever settles. */
  private *nextLevel(evidence: Round, doubt: string): Generator<Stage, number> {
    const { maxSteps, until } = this.experiment;
    const restless = (
      evidence.sides.find((side) => side.shortfall ?? side.wandering(MOST_CORRELATION.pilot)) ?? evidence.sides[0]
    ).restless;
    const isCostly = evidence.events > COSTLY_SHARE * maxSteps && restless !== undefined;
    for (let last = evidence; ;) {
      const level = this.reach(last, Math.min(last.level + (isCostly ? 2 : 1), MOST_LEVELS));
      if (level === last.level) {
        const byHorizon = until !== undefined && this.lengthAt(level + 1) === this.lengthAt(level);
        throw new Unanswerable(
          `it shows no sign of settling by time ${+this.lengthAt(level).toPrecision(3)}, after ${last.steps} steps of a run: ` +
            `${doubt}; if it does settle later, raise ${byHorizon ? "--until" : "--max-steps"}`,
        );
      }
      if (!isCostly) return level;
      last = yield* this.round(level, restless, this.pilotTally(), { size: 1 });
      const still = last.firstOf((side) => side.shortfall ?? side.wandering(MOST_CORRELATION.pilot));
      const earlier = evidence.sides[0].gauges[0]?.deviation;
      const calms =
        still !== undefined && last.sides.every((side) => !side.shortfall && side.gauges[0]?.deviation < 0.5 * earlier);
      if (still === undefined || calms) return Math.max(evidence.level + 1, level - 1);
      doubt = still;
    }
  }
}
