import { Column } from "../../analysis/column.js";
import type { Run } from "../../rewrite/run.js";
import type { Substitution } from "../../term/variable.js";
import type { Condition, Rule } from "../../theory/theory.js";
import type { Pattern } from "../../term/pattern.js";
import type { Term } from "../../term/term.js";
import { Matches } from "./matches.js";
import { StateSpace } from "./state-space.js";

export interface Goal {
  readonly subject: Pattern;
  readonly arrow: "=>1" | "=>+" | "=>*" | "=>!";
  readonly pattern: Pattern;
  readonly conditions: readonly Condition[];
}

/** Returns true to stop. */
export type Found = (substitution: Substitution, state: number) => boolean;

/** Maude's breadth-first search. After a stop, or an exception, `resume` goes on from where it was. */
export class Search {
  readonly space: StateSpace;
  private readonly matches: Matches;
  private readonly deepest: number;
  private readonly parents = new Column();
  /** Chance in the first term gives several first states. */
  private firstStates = 0;
  /** The first states that have been tried as solutions. */
  private readonly tried = new Set<number>();
  /** The state whose matches are being listed, or -1. */
  private candidate = -1;
  private exploring = 0;
  /** How many successors of `exploring` have been dealt with. */
  private arcs = 0;
  private depth = -1;
  private nextLevel = 0;

  constructor(
    readonly run: Run,
    private readonly goal: Goal,
    deepest = Infinity,
  ) {
    this.space = new StateSpace(run);
    this.matches = new Matches(run, goal.pattern, goal.conditions);
    this.deepest = goal.arrow === "=>1" ? 1 : deepest;
  }

  /** Returns true if `found` stopped it, and false at the end. */
  resume(found: Found): boolean {
    const { space, goal } = this;
    if (this.firstStates === 0) {
      for (const { result } of this.run.branches(() => this.run.evaluate(goal.subject))) space.add(result);
      this.firstStates = space.size;
    }
    if (this.candidate >= 0 && this.listMatches(found)) return true;
    for (let state = 0; goal.arrow === "=>*" && state < this.firstStates; state++) {
      if (this.offerFirst(state, found)) return true;
    }
    while (this.exploring < space.size) {
      if (this.exploring === this.nextLevel) [this.depth, this.nextLevel] = [this.depth + 1, space.size];
      if (this.depth > this.deepest || (this.depth === this.deepest && goal.arrow !== "=>!")) break;
      if (this.explore(found)) return true;
      const isFinal = this.arcs === 0;
      this.exploring++;
      this.arcs = 0;
      if (isFinal && goal.arrow === "=>!" && this.offer(this.exploring - 1, found)) return true;
    }
    return false;
  }

  /** The states from a first state to this one. */
  pathTo(state: number): number[] {
    const path = [state];
    while (state >= this.firstStates) path.push((state = this.parents.get(state)));
    return path.reverse();
  }

  /** The rules that have been seen to lead from a state to each of its successors, in the order of their numbers. */
  arcsFrom(state: number): [number, Set<Rule>][] {
    const arcs = new Map<number, Set<Rule>>();
    let left = state < this.exploring ? Infinity : state === this.exploring ? this.arcs : 0;
    if (left === 0) return [];
    this.space.review(state, (result, rule) => {
      const target = this.space.find(result);
      if (target >= 0) arcs.set(target, (arcs.get(target) ?? new Set<Rule>()).add(rule));
      return --left === 0;
    });
    return [...arcs].sort(([a], [b]) => a - b);
  }

  private explore(found: Found): boolean {
    const { space, run } = this;
    const wantsFinal = this.goal.arrow === "=>!";
    const { rewrites } = run;
    let repeated = this.arcs;
    let stopped = false;
    space.forEachSuccessor(this.exploring, (result: Term) => {
      if (repeated > 0) {
        repeated--;
        run.rewrites = rewrites;
        return false;
      }
      const known = space.size;
      const target = space.add(result);
      this.arcs++;
      if (target === known) this.parents.set(target, this.exploring);
      if (wantsFinal) return this.depth === this.deepest;
      if (target === known) stopped = this.offer(target, found);
      else if (target < this.firstStates) stopped = this.offerFirst(target, found);
      return stopped;
    });
    return stopped;
  }

  private offerFirst(state: number, found: Found): boolean {
    if (this.tried.has(state)) return false;
    this.tried.add(state);
    return this.offer(state, found);
  }

  private offer(state: number, found: Found): boolean {
    this.candidate = state;
    this.matches.start(this.space.termAt(state));
    return this.listMatches(found);
  }

  private listMatches(found: Found): boolean {
    const state = this.candidate;
    if (this.matches.resume((substitution) => found(substitution, state))) return true;
    this.candidate = -1;
    return false;
  }
}
