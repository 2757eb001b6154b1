// The probability of an untimed formula, as that of reaching a state. In the product of a chain with the formula's
// residuals, the chance of satisfying what is left tends to 0 or 1 along almost every run (Lévy's law), and is the same
// throughout a bottom component. So it is 0 or 1 there, and the graph alone says which.
import { Inconclusive } from "../../../diagnostic/errors.js";
import type { Ltl } from "../../../explore/ltl/formula.js";
import type { Atom, Formula, StateView } from "../../../property/query.js";
import { type GraphCounter, type Pace, START } from "../../transition-system.js";
import { withRoom, type Work } from "../arrays.js";
import { type Explored, Explorer } from "../explore.js";
import { bottoms, endComponents, membersOf } from "../graph.js";
import { type Mdp, MdpBuilder } from "../mdp.js";
import { choosesIn, withOpenTimers } from "../regeneration.js";
import type { Branch, Source } from "../source.js";
import { Annotation } from "./annotation.js";
import { PROVED, Residuals, type Truth } from "./residuals.js";

/** Its states are pairs of a state and what the run must satisfy after it. */
export class Product implements Source {
  readonly reduced = false;
  private readonly atoms: Atom[] = [];
  private readonly residuals: Residuals;
  size = 0;
  private state = new Int32Array(0);
  private residual = new Int32Array(0);
  /** The pairs of one state are a list: its last pair plus 1, and for each pair the one before, plus 1. */
  private last = new Int32Array(0);
  private before = new Int32Array(0);

  constructor(
    private readonly source: Source,
    formula: Formula,
  ) {
    this.residuals = new Residuals(this.translate(formula));
  }

  *successors(pair: number): Generator<Branch> {
    const { residuals } = this;
    const residual = pair === START ? residuals.first : this.residual[pair];
    for (const { target, choice, probability, fired } of this.source.successors(
      pair === START ? START : this.state[pair],
    ))
      yield {
        target: this.pairOf(target, residuals.after(residual, this.truthIn(target))),
        choice,
        probability,
        fired,
      };
  }

  view(pair: number): StateView {
    return this.source.view(this.state[pair]);
  }

  pace(pair: number): Pace {
    return this.source.pace(this.state[pair]);
  }

  indexOf(counter: GraphCounter): number {
    return this.source.indexOf(counter);
  }

  /**
   * The process in which every run ends, with the payoff 1 if it satisfies the formula and else 0. With `undecided`, that
   * is thrown unless every run settles the formula in a finite time.
   */
  *explore(maxStates: number, timesAll = false, undecided?: Inconclusive): Work<Explored> {
    const { residuals } = this;
    const stop = (pair: number): number | undefined =>
      this.residual[pair] <= PROVED ? this.residual[pair] : undefined;
    const end = (pair: number): number => {
      if (undecided) throw undecided;
      return Number(residuals.holdsAtRest(this.residual[pair], this.truthIn(this.state[pair])));
    };
    const explored = withOpenTimers(yield* new Explorer(this, { stop, end, sums: [], timesAll }, maxStates).explore());
    const { mdp, origin } = explored;
    const payoffs = new Int8Array(mdp.size).fill(-1);
    const local = new Int32Array(mdp.size);
    const closed = bottoms(mdp);
    if (undecided && closed.length > 0) throw undecided;
    yield* checkChoices(explored);
    for (const members of closed) {
      members.forEach((state, place) => (local[state] = place));
      const value = Number(yield* this.holdsIn(mdp, members, local, origin, maxStates));
      for (const state of members) payoffs[state] = value;
    }
    return closed.length === 0 ? explored : { ...explored, mdp: stoppedAt(mdp, payoffs) };
  }

  private *holdsIn(
    mdp: Mdp,
    members: Int32Array,
    local: Int32Array,
    origin: Int32Array,
    maxStates: number,
  ): Work<boolean> {
    const { residuals } = this;
    const builder = new MdpBuilder();
    for (const state of members) {
      for (let choice = mdp.firstChoice[state]; choice < mdp.firstChoice[state + 1]; choice++)
        builder.copy(mdp, choice, (next) => local[next]);
      builder.endState();
    }
    const chain = builder.finish();
    const annotation = new Annotation(chain, maxStates);
    const residual = this.residual[origin[members[0]]];
    const truth = (state: number, atom: number): boolean => this.truthIn(this.state[origin[members[state]]])(atom);
    for (const part of residuals.partsIn(residual, true)) {
      annotation.add(part, residuals.parts[part], truth);
      yield;
    }
    // The residual of the first member speaks of the run from a successor on. Any that has a positive chance will do.
    const witness = annotation.origin.indexOf(chain.target[0]);
    return residuals.holds(residual, (part) => annotation.holds.get(part)![witness] === 1);
  }

  private truthIn(state: number): Truth {
    let view: StateView | undefined;
    return (atom) => this.atoms[atom].value((view ??= this.source.view(state))) === true;
  }

  private pairOf(state: number, residual: number): number {
    this.last = withRoom(this.last, state + 1);
    for (let pair = this.last[state] - 1; pair >= 0; pair = this.before[pair] - 1)
      if (this.residual[pair] === residual) return pair;
    const pair = this.size++;
    (this.state = withRoom(this.state, this.size))[pair] = state;
    (this.residual = withRoom(this.residual, this.size))[pair] = residual;
    (this.before = withRoom(this.before, this.size))[pair] = this.last[state];
    this.last[state] = this.size;
    return pair;
  }

  private translate(formula: Formula): Ltl {
    if (formula.kind === "atom") return { kind: "atom", index: this.atoms.push(formula.atom) - 1 };
    if (formula.kind === "within") throw new Error("a formula with a deadline has no product");
    if ("operand" in formula) return { kind: formula.kind, operand: this.translate(formula.operand) };
    return { kind: formula.kind, left: this.translate(formula.left), right: this.translate(formula.right) };
  }
}

/** Choices are no obstacle as long as a run can make only finitely many before the formula is settled. */
function* checkChoices(explored: Explored): Work<void> {
  const { mdp, openCause } = explored;
  const chooses = choosesIn(explored);
  if (!mdp.payoff.some((_, state) => chooses(state))) return;
  // The two choices of a timer are chance, so they are one here.
  const builder = new MdpBuilder();
  for (let state = 0; state < mdp.size; state++) {
    for (let choice = mdp.firstChoice[state]; choice < mdp.firstChoice[state + 1]; choice++) {
      for (let entry = mdp.firstEntry[choice]; entry < mdp.firstEntry[choice + 1]; entry++)
        builder.add(mdp.target[entry], 1);
      if (chooses(state) || choice + 1 === mdp.firstChoice[state + 1]) builder.endChoice();
    }
    builder.endState();
  }
  const ends = yield* endComponents(builder.finish());
  for (let end = 0; end < ends.count; end++) {
    if (!membersOf(ends, end).some(chooses)) continue;
    const why = openCause === undefined ? "choices stay open for ever" : `the durations make none: ${openCause}`;
    throw new Inconclusive(
      `exact needs a chain for this formula, but ${why}; it bounds one eventually, always or until`,
    );
  }
}

/** The same process, in which the states that have a payoff other than -1 are terminal. */
function stoppedAt(mdp: Mdp, payoffs: Int8Array): Mdp {
  const builder = new MdpBuilder();
  for (let state = 0; state < mdp.size; state++) {
    for (let choice = mdp.firstChoice[state]; payoffs[state] < 0 && choice < mdp.firstChoice[state + 1]; choice++)
      builder.copy(mdp, choice);
    builder.endState(payoffs[state] < 0 ? mdp.payoff[state] : payoffs[state]);
  }
  return builder.finish();
}
