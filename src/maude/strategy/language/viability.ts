// A branch of a strategy that fails is no behaviour at all, not even up to the point where it fails.
import { Inconclusive } from "../../../diagnostic/errors.js";
import { type Outcome, type State, type Steps, chance, either, movesOf } from "./steps.js";

/** A search in depth may be led down an endless branch, so the nearest states are looked at first. */
const NEAREST = 32;

export class Viability {
  /** The outcomes that looking ahead has computed, until they are asked for. */
  private readonly foreseen = new Map<State, Outcome | undefined>();

  constructor(private readonly steps: Steps) {}

  forget(): void {
    this.foreseen.clear();
  }

  /** The outcome of a state, without the moves after which the strategy is sure to fail. */
  outcome(state: State): Outcome | undefined {
    const { foreseen } = this;
    const outcome = foreseen.has(state) ? foreseen.get(state) : this.steps.outcome(state);
    const pruned = this.pruned(outcome);
    foreseen.delete(state);
    return pruned;
  }

  private pruned(outcome: Outcome | undefined): Outcome | undefined {
    if (outcome === undefined || outcome.kind === "move")
      return outcome && this.isViable(outcome.target) ? outcome : undefined;
    const options = outcome.options.map((option) => this.pruned(option));
    return outcome.kind === "either" ? either(options) : chance(outcome.weights, options, outcome.isOfRule);
  }

  private isViable(state: State): boolean {
    return state.viable ?? (this.isNearViable(state) || this.search(state));
  }

  /** A state whose step depends on a draw that has yet to be made is taken to be viable. */
  private targets(state: State): State[] {
    const { steps, foreseen } = this;
    if (!foreseen.has(state) && steps.draws.foresee(() => foreseen.set(state, steps.outcome(state))) === undefined) {
      state.viable = true;
      return [state];
    }
    return movesOf(foreseen.get(state)).map(({ target }) => target);
  }

  private isNearViable(first: State): boolean {
    const parents = new Map<State, State | undefined>([[first, undefined]]);
    for (const [state] of parents) {
      if (parents.size > NEAREST) break;
      const targets = this.targets(state);
      if (targets.some((target) => target.viable || target === first)) {
        for (let each: State | undefined = state; each !== undefined; each = parents.get(each)) each.viable = true;
        return true;
      }
      for (const target of targets) if (target.viable === undefined && !parents.has(target)) parents.set(target, state);
    }
    return false;
  }

  /** Depth first, until the path meets itself or a viable state. What it has left behind by then fails. */
  private search(first: State): boolean {
    const { limit } = this.steps.options;
    const path = new Set<State>();
    const frames: { state: State; targets: State[] }[] = [];
    for (let next: State | undefined = first, count = 0; ; next = frames.at(-1)!.targets.pop()) {
      if (next === undefined) {
        const { state } = frames.pop()!;
        state.viable = false;
        path.delete(state);
        this.foreseen.delete(state);
        if (frames.length === 0) return false;
      } else if (next.viable === undefined) {
        if (++count > limit) {
          throw new Inconclusive(
            `after ${limit} states it is still open whether a branch of the strategy fails; ` +
              "if none does, give --assign strategy-fast, which does not look ahead",
            { kind: "states" },
          );
        }
        const targets = this.targets(next);
        path.add(next);
        frames.push({ state: next, targets });
        if (!targets.some((target) => target.viable || path.has(target))) continue;
        for (const state of path) state.viable = true;
        return true;
      }
    }
  }
}
