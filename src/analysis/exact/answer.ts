import { Inconclusive } from "../../diagnostic/errors.js";
import type { Work } from "./arrays.js";
import type { Bounds } from "./component.js";
import { byDeadline, type Effort, ending } from "./deadline.js";
import { complement, exactly, isTight, narrower, quotient, sum } from "./enclosure.js";
import { type Explored, rewardsOf } from "./explore.js";
import { endComponents, isTerminal } from "./graph.js";
import { meanAt } from "./instant.js";
import { meanLimit, ratioOfMeans } from "./long-run/index.js";
import { type Direction, type Enclosure, hasChoices, type Mdp } from "./mdp.js";
import { type Goal, MISSED } from "./objective.js";
import type { Prepared } from "./prepare.js";
import { quantileOf, type Surplus, surplusOf, TIE } from "./quantile.js";
import { Clocks, LEAKS, withOpenTimers } from "./regeneration.js";
import { solve, solveAll } from "./solve.js";
import { leastTotal, meanTotal, whyNoValue } from "./total.js";
import { weighted, weightsOf } from "./weights.js";

export interface Answer {
  /** Of the one value, or of the least and the greatest. */
  readonly enclosures: Enclosure[];
  /** The durations that make no Markov chain, where the choices are orders of events. */
  readonly openCause?: string;
  readonly note?: string;
}

const FINEST_TOLERANCE = 1e-14;

const withRewards = ({ mdp, earnings, timing }: Explored, sum = 0): Mdp => ({
  ...mdp,
  reward: rewardsOf(mdp, earnings[sum], timing.mean),
});

/** One attempt at a query, to one tolerance. */
class Solver {
  note?: string;

  constructor(
    private readonly goal: Goal,
    private readonly explored: Explored,
    private readonly effort: Effort & { readonly precision: number },
    /** For `given`: the chance of the condition at the start, and in each state unless `explored` allows for that. */
    private readonly given?: { readonly chance: Enclosure; readonly weights?: Bounds },
  ) {}

  *solve(sign: Direction): Work<Enclosure> {
    const { goal, effort } = this;
    const { tolerance } = effort;
    switch (goal.kind) {
      case "total":
        return yield* this.total(goal, sign);
      case "formula":
        return yield* this.conditional(({ mdp }) => solve(mdp, sign, tolerance));
      case "chance":
        return yield* this.conditional(function* ({ mdp, timing }) {
          if (goal.deadline === Infinity) return yield* solve(yield* ending(mdp, goal.forEver), sign, tolerance);
          return yield* (yield* byDeadline(mdp, timing, goal.forEver, sign, effort))(goal.deadline);
        });
      case "at":
        return yield* this.conditional(({ mdp, timing, earnings: [earnings] }) => {
          const flow = earnings.flow ?? new Float64Array(mdp.size);
          return meanAt({ ...mdp, reward: rewardsOf(mdp, earnings) }, timing, flow, goal.deadline, sign, effort);
        });
      case "rate":
        return yield* this.limit(sign, "runs may take endless steps with no time passing, and those have no long run");
      case "average":
        return yield* this.average(goal.record, sign);
      case "quantile":
        return yield* this.quantile(goal, sign);
    }
  }

  /** The processes whose earnings lie below and above the true ones, or the one process. */
  private sides(): Explored[] {
    const { explored, given } = this;
    const weights = given?.weights;
    if (weights === undefined) return [explored];
    const isExact = weights.low.every((low, state) => low === weights.high[state] && (low === 0 || low === 1));
    return isExact
      ? [weighted(explored, weights, 1)]
      : [weighted(explored, weights, -1), weighted(explored, weights, 1)];
  }

  /** A mean that rises with the earnings, over the runs that count. */
  private *conditional(mean: (explored: Explored) => Work<Enclosure>): Work<Enclosure> {
    const found: Enclosure[] = [];
    for (const side of this.sides()) found.push(yield* mean(side));
    const joint = { low: found[0].low, high: found.at(-1)!.high };
    return this.given ? quotient(joint, this.given.chance) : joint;
  }

  private *total(goal: Goal & { kind: "total" }, sign: Direction): Work<Enclosure> {
    const { explored, effort } = this;
    const noValue = yield* whyNoValue(explored.mdp, goal, explored.openCause);
    if (noValue === undefined)
      return yield* this.conditional((each) => meanTotal(withRewards(each), sign, effort.tolerance));
    const [{ flow, gain }] = explored.earnings;
    const counts = (flow ?? gain) !== undefined && ![flow, gain].some((values) => values?.some((value) => value < 0));
    if (!counts || !this.mayBeInfinite(goal)) throw noValue;
    return sign === 1 ? exactly(Infinity) : yield* leastTotal(withRewards(explored), effort.tolerance);
  }

  /** Under open choices, a run that never reaches the condition of a `when` counts as infinite. */
  private mayBeInfinite({ missing }: { missing?: string }): boolean {
    return missing !== undefined && hasChoices(this.explored.mdp) && this.explored.openCause === undefined;
  }

  private limit(sign: Direction, halted: string): Work<Enclosure> {
    // Where a run stays, the condition is sure, so the second sum needs no weights.
    const time = withRewards(this.explored, 1).reward;
    return this.conditional((each) => meanLimit({ mdp: withRewards(each), time }, sign, this.effort.tolerance, halted));
  }

  private *average(record: string, sign: Direction): Work<Enclosure> {
    const { explored, given, effort } = this;
    const { mdp } = explored;
    if ((yield* endComponents(mdp)).count > 0) {
      if (mdp.payoff.some((_, state) => isTerminal(mdp, state) && given?.weights?.high[state] !== 0))
        throw new Inconclusive(`some runs end and others may not, so the values of ${record} have no one average`);
      return yield* this.limit(sign, `runs may go on for ever and record no more of ${record}`);
    }
    const none = `no run records ${record}`;
    if (given === undefined)
      return yield* ratioOfMeans(
        { mdp: withRewards(explored), time: withRewards(explored, 1).reward },
        sign,
        effort.tolerance,
        none,
      );
    const meanOf = (sum: number): Work<Enclosure> =>
      this.conditional((each) => solve(withRewards(each, sum), 1, effort.tolerance));
    const count = yield* meanOf(1);
    if (count.high === 0) throw new Inconclusive(none);
    return quotient(yield* meanOf(0), count);
  }

  private *quantile(goal: Goal & { kind: "quantile" }, sign: Direction): Work<Enclosure> {
    const { explored, given, effort } = this;
    const noValue = yield* whyNoValue(explored.mdp, goal);
    if (noValue && !this.mayBeInfinite(goal)) throw noValue;
    const sides: Surplus[] = [];
    for (const { mdp, timing } of this.sides()) {
      const stopping = { ...mdp, payoff: mdp.payoff.map((payoff) => (payoff === MISSED ? 0 : payoff)) };
      sides.push(yield* surplusOf(stopping, timing, goal.share, -sign as Direction, effort, given !== undefined));
    }
    const surplus: Surplus = function* (time) {
      const found: Enclosure[] = [];
      for (const side of sides) found.push(yield* side(time));
      const joint = { low: found[0].low, high: found.at(-1)!.high };
      return given ? sum(quotient(joint, given.chance), exactly(-goal.share)) : joint;
    };
    return yield* quantileOf(surplus, explored.timing, effort.precision, () => (this.note = TIE));
  }
}

function* attempt(
  { objective, explored, condition, places }: Prepared,
  effort: Effort & { precision: number },
  leak: number,
): Work<Answer> {
  const { goal, complemented } = objective;
  const clocks = new Clocks(condition ? [explored, condition] : [explored], leak, effort.maxStates);
  const { pairs, first } = yield* clocks.expand(explored);
  let given;
  if (condition) {
    const there = yield* clocks.expand(condition);
    const chances = yield* solveAll(there.pairs.mdp, 1, effort.tolerance);
    given = {
      chance: { low: chances.low[0], high: chances.high[0] },
      weights: places && weightsOf(chances, places, first, there.first),
    };
  }
  // Only an unfair order can miss a goal that stays true, so the order that reaches it most often stands for the real ones.
  const only = pairs.confluent && goal.kind === "chance" && goal.forEver === 1 ? -1 : 1;
  const solver = new Solver(goal, pairs, effort, given);
  const enclosures: Enclosure[] = [];
  for (const sign of hasChoices(pairs.mdp) && !pairs.confluent ? ([-1, 1] as const) : ([only] as const)) {
    const value = yield* solver.solve(sign);
    const isChance = goal.kind === "chance" || goal.kind === "formula";
    enclosures.push(isChance ? narrower({ low: 0, high: 1 }, complemented ? complement(value) : value) : value);
  }
  return { enclosures, openCause: explored.openCause, note: solver.note };
}

const isTooLarge = (error: unknown): error is Inconclusive => error instanceof Inconclusive && error.kind === "states";

/** Bounds on the least and on the greatest value, within the relative `precision` where rounding allows. */
export function* answer(prepared: Prepared, precision: number, maxStates: number): Work<Answer> {
  const { explored, objective, condition } = prepared;
  const { timers } = explored.timing;
  const hasTimers = (timers ?? condition?.timing.timers) !== undefined;
  const tolerance = Math.max(precision / 256, FINEST_TOLERANCE);
  let found: Answer;
  try {
    found = yield* attempt(prepared, { tolerance, precision, maxStates }, LEAKS[0]);
  } catch (error) {
    const hasBounds = objective.goal.kind !== "formula" && !condition && !explored.earnings.some(({ flow }) => flow);
    if (timers === undefined || !isTooLarge(error) || !hasBounds) throw error;
    return yield* answer(
      { ...prepared, explored: withOpenTimers(explored, `${timers.cause}, and ${error.message}`) },
      precision,
      maxStates,
    );
  }
  // A limit is already taken as far as rounding allows.
  const mayRefine = tolerance > FINEST_TOLERANCE && (objective.goal.kind !== "rate" || condition !== undefined);
  for (const leak of hasTimers ? LEAKS.slice(1) : mayRefine ? [0] : []) {
    const { enclosures }: Answer = found;
    if (enclosures.every((each) => isTight(each, precision))) break;
    try {
      const finer: Answer = yield* attempt(prepared, { tolerance: FINEST_TOLERANCE, precision, maxStates }, leak);
      found = { ...finer, enclosures: finer.enclosures.map((each, i) => narrower(each, enclosures[i])) };
    } catch (error) {
      if (isTooLarge(error)) break;
      throw error;
    }
  }
  return found;
}
