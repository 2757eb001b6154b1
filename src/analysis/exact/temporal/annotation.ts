// Which parts of a formula can hold together, with a positive probability, in each state of a chain that never ends.
// This is the method of Courcoubetis and Yannakakis (1995), without its numbers: for each temporal part in turn, a state
// in which the part may go either way is split in two, and each half keeps the edges that agree with it. What results is
// the chain conditioned on the future, which is a chain again.
import { Inconclusive } from "../../../diagnostic/errors.js";
import type { Subformula } from "../../../explore/ltl/formula.js";
import { Pruner, statesWhere } from "../graph.js";
import { type Mdp, MdpBuilder } from "../mdp.js";

export class Annotation {
  /** By state here: the state of the given chain. */
  origin: Int32Array;
  /** By part: the states in which it holds. */
  readonly holds = new Map<number, Uint8Array>();

  /** Every entry of `chain`, in any of its choices, is an edge. */
  constructor(
    private chain: Mdp,
    private readonly maxStates: number,
  ) {
    this.origin = new Int32Array(chain.size).map((_, state) => state);
  }

  /** Its own parts must have been added. */
  add(part: number, { kind, left, right }: Subformula, truth: (state: number, atom: number) => boolean): void {
    const [first, second] = [this.holds.get(left)!, this.holds.get(right)!];
    const where = (test: (state: number) => boolean): Uint8Array => statesWhere(this.chain, test);
    let found;
    if (kind === "atom" || kind === "not-atom")
      found = where((state) => truth(this.origin[state], left) === (kind === "atom"));
    else if (kind === "and") found = where((state) => first[state] + second[state] === 2);
    else if (kind === "or") found = where((state) => first[state] + second[state] > 0);
    else if (kind === "until") found = this.until(first, second);
    else if (kind === "release") found = opposite(this.until(opposite(first), opposite(second)));
    else found = kind === "next" ? this.next(first) : where(() => kind === "true");
    this.holds.set(part, found);
  }

  private edgesOf(state: number): Int32Array {
    const { firstChoice, firstEntry, target } = this.chain;
    return target.subarray(firstEntry[firstChoice[state]], firstEntry[firstChoice[state + 1]]);
  }

  private next(operand: Uint8Array): Uint8Array {
    const may = [0, 1].map((value) =>
      statesWhere(this.chain, (state) => this.edgesOf(state).some((next) => operand[next] === value)),
    );
    return this.split(may, (_, value, next) => operand[next] === value);
  }

  private until(stay: Uint8Array, goal: Uint8Array): Uint8Array {
    const pruner = new Pruner(this.chain);
    const waits = (state: number): boolean => stay[state] === 1 && goal[state] === 0;
    const mayHold = pruner.attract(goal.slice(), (_, state) => waits(state));
    const mayFail = pruner.attract(opposite(mayHold), (_, state) => waits(state));
    return this.split([mayFail, mayHold], (state, value, _, nextValue) => !waits(state) || value === nextValue);
  }

  /** `may[v]` has the states in which the part may have the value v. Returns its value in each of the new states. */
  private split(
    may: Uint8Array[],
    agrees: (state: number, value: number, next: number, nextValue: number) => boolean,
  ): Uint8Array {
    const { size } = this.chain;
    const first = new Int32Array(size + 1);
    for (let state = 0; state < size; state++) first[state + 1] = first[state] + may[0][state] + may[1][state];
    if (first[size] === size) return may[1];
    if (first[size] > this.maxStates) {
      const reason = `with the parts of the formula, there are over ${this.maxStates} states; raise --max-states`;
      throw new Inconclusive(reason, { kind: "states" });
    }
    const builder = new MdpBuilder();
    const [source, values] = [new Int32Array(first[size]), new Uint8Array(first[size])];
    for (let state = 0; state < size; state++) {
      for (let value = 0; value < 2; value++) {
        if (may[value][state] === 0) continue;
        source[builder.size] = state;
        values[builder.size] = value;
        for (const next of this.edgesOf(state)) {
          for (let nextValue = 0; nextValue < 2; nextValue++) {
            if (may[nextValue][next] === 1 && agrees(state, value, next, nextValue))
              builder.add(first[next] + nextValue * may[0][next], 1);
          }
        }
        builder.endChoice();
        builder.endState();
      }
    }
    this.chain = builder.finish();
    const { origin } = this;
    this.origin = source.map((state) => origin[state]);
    for (const [part, holds] of this.holds)
      this.holds.set(
        part,
        values.map((_, state) => holds[source[state]]),
      );
    return values;
  }
}

const opposite = (set: Uint8Array): Uint8Array => set.map((member) => 1 - member);
