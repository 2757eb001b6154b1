import { memoryIsShort } from "../progress.js";
import { ROUNDOFF, withRoom, type Work } from "./arrays.js";
import { UNDERFLOW, type Component } from "./component.js";
import { dissect, type Metered } from "./dissection.js";
import { Elimination, type Factors } from "./elimination.js";
import { FrontalElimination } from "./frontal.js";
import { Iteration } from "./iteration.js";

const SLICE = 200_000;
/** Elimination has this much work for each entry before iteration starts to race it. */
const HEAD_START = 8;
/** An entry in a step of iteration takes about as long as this many in elimination. */
const STEP_COST = 3;
/** Once the end of a dense elimination is in sight, this many multiplications count as one sparse operation. */
const DENSE_DISCOUNT = 50;
const MOST_BYTES = 2 ** 30;
/** Enough for a term that only bounds an error. */
const ROUGH = 1 / 64;

/** Solves the chain that a policy leaves of a component. Iteration races elimination. */
export class LinearSolver {
  /** After `enclose`: the true solution is within `error` of `value`. */
  value = new Float64Array(0);
  error = new Float64Array(0);
  /** What `value` would be if no gain were negative, which is the scale of its rounding. */
  magnitude = new Float64Array(0);
  private elimination = new Elimination();
  private policy: Int32Array = new Int32Array(0);
  private credit = 0;
  private factors?: Factors;
  private factoring?: Metered<Factors | undefined>;
  private positive = new Float64Array(0);
  private negative = new Float64Array(0);
  private readonly pair = new Float64Array(2);

  /** `tolerance` is the relative error to aim for. */
  constructor(
    private readonly component: Component,
    private readonly tolerance: number,
  ) {}

  load(policy: Int32Array): void {
    const { size, firstEntry, choices } = this.component;
    this.policy = policy;
    this.elimination.load(this.component, policy);
    this.credit = HEAD_START * firstEntry[choices] + SLICE;
    this.factors = undefined;
    this.factoring = this.factor(this.credit);
    this.value = withRoom(this.value, size);
    this.error = withRoom(this.error, size);
    this.magnitude = withRoom(this.magnitude, size);
    this.positive = withRoom(this.positive, size);
    this.negative = withRoom(this.negative, size);
  }

  /** For gains by choice, of either sign. */
  *enclose(gain: Float64Array): Work<void> {
    const { value, error, policy } = this;
    const { size } = this.component;
    for (let state = 0; state < size; state++) value[state] = gain[policy[state]];
    const relative = yield* this.signed(value, error);
    for (let state = 0; state < size; state++) this.magnitude[state] = this.positive[state] + this.negative[state];
    if (relative > 4 * this.tolerance) yield* this.refine(gain);
  }

  /** Adds to `error` what the component's doubts about its gains can do, and what underflow can. */
  *widen(): Work<void> {
    const { positive, value, error, policy } = this;
    const { size, doubt } = this.component;
    let largest = 1;
    for (let state = 0; state < size; state++) largest = Math.max(largest, Math.abs(value[state]));
    for (let state = 0; state < size; state++) positive[state] = doubt[policy[state]] + UNDERFLOW * largest;
    // The doubts of a long row of components pass through each of them, so this must not be rough.
    const relative = yield* this.apply(positive, 1e-6);
    for (let state = 0; state < size; state++) error[state] += positive[state] * (1 + relative);
  }

  /** Turns gains, none of them negative, into values, and returns a bound on their relative error. */
  private *apply(x: Float64Array, tolerance: number): Work<number> {
    let iteration: Iteration | undefined;
    while (this.factors === undefined) {
      if (this.credit > 0 && this.factoring) {
        const { done, value } = this.factoring.next();
        if (done) [this.factors, this.factoring] = [value, undefined];
        else this.credit -= value;
        if (done) continue;
      } else {
        iteration ??= new Iteration(this.component, this.policy, x, tolerance);
        this.credit += STEP_COST * iteration.work;
        if (iteration.advance()) {
          iteration.result(x);
          return iteration.error;
        }
      }
      yield;
    }
    this.factors.solve(x);
    return Math.expm1(this.factors.error) * 1.01;
  }

  /** Sparse elimination, or dense fronts if that is slow and the chain has thin cuts. It gives nothing if neither fits. */
  private *factor(headStart: number): Metered<Factors | undefined> {
    const { component, policy } = this;
    if (yield* this.eliminate(headStart)) return this.elimination;
    const dissection = yield* dissect(component, policy, MOST_BYTES);
    const fits = dissection !== undefined && !memoryIsShort(dissection.bytes);
    if (yield* this.eliminate(fits ? dissection.multiplications / (4 * DENSE_DISCOUNT) : Infinity))
      return this.elimination;
    if (!fits) return undefined;
    this.elimination = new Elimination();
    const frontal = new FrontalElimination(component, policy, dissection);
    for (const multiplications of frontal.factor()) yield multiplications / DENSE_DISCOUNT;
    return frontal;
  }

  private *eliminate(budget: number): Metered<boolean> {
    const { elimination } = this;
    do {
      const work = elimination.advance(SLICE);
      if (elimination.done) return true;
      budget -= work;
      yield work;
    } while (budget > elimination.outlook && elimination.bytes < MOST_BYTES && !memoryIsShort(elimination.bytes));
    return false;
  }

  /** Solves in place, the two signs apart. It returns the relative error of each part. */
  private *signed(x: Float64Array, error: Float64Array): Work<number> {
    const { positive, negative } = this;
    const { size } = this.component;
    let [anyPositive, anyNegative] = [false, false];
    for (let state = 0; state < size; state++) {
      if ((positive[state] = Math.max(x[state], 0)) > 0) anyPositive = true;
      if ((negative[state] = Math.max(-x[state], 0)) > 0) anyNegative = true;
    }
    let relative = anyPositive ? yield* this.apply(positive, this.tolerance) : 0;
    if (anyNegative) relative = Math.max(relative, yield* this.apply(negative, this.tolerance));
    for (let state = 0; state < size; state++) {
      x[state] = positive[state] - negative[state];
      error[state] = (relative + ROUNDOFF) * (positive[state] + negative[state]);
    }
    return relative;
  }

  /** The bound from counting roundings grows with the chain. The residual gives another, which grows with its stiffness. */
  private *refine(gain: Float64Array): Work<void> {
    const { component, value, error, policy, pair } = this;
    const { size } = component;
    const [correction, correctionError, rounding] = [0, 1, 2].map(() => new Float64Array(size));
    for (let state = 0; state < size; state++) {
      component.residual(state, policy[state], gain[policy[state]], value, pair);
      correction[state] = pair[0];
      rounding[state] = pair[1];
    }
    yield* this.signed(correction, correctionError);
    const relative = yield* this.apply(rounding, ROUGH);
    for (let state = 0; state < size; state++) {
      const bound = correctionError[state] + rounding[state] * (1 + relative) + 2 * ROUNDOFF * Math.abs(value[state]);
      if (!(bound < error[state])) continue;
      value[state] += correction[state];
      error[state] = bound;
    }
  }
}
