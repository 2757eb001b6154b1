import { Column } from "../../explore/column.js";
import { START } from "../../explore/graph.js";
import { BreadthFirst } from "../../explore/search.js";
import type { Run } from "../../rewrite/run.js";
import type { Substitution } from "../../term/variable.js";
import type { Condition, Rule } from "../../theory/theory.js";
import type { Pattern } from "../../term/pattern.js";
import { Matches } from "./matches.js";
import { RewriteGraph } from "./rewrite-graph.js";

export interface Goal {
  readonly subject: Pattern;
  readonly arrow: "=>1" | "=>+" | "=>*" | "=>!" | "=>#";
  readonly pattern: Pattern;
  readonly conditions: readonly Condition[];
}

/** Returns true to stop. */
export type Found = (substitution: Substitution, state: number) => boolean;

/** Maude's breadth-first search. After a stop, or an exception, `resume` goes on from where it was. */
export class Search {
  readonly graph: RewriteGraph;
  private readonly search: BreadthFirst;
  private readonly matches: Matches;
  private readonly deepest: number;
  /** 1 for each state that has been tried as a solution. */
  private readonly tried = new Column();
  /** The state whose matches are being listed, or -1. */
  private candidate = -1;
  private ended = false;
  /** The first successor of the state that `=>#` is expanding. */
  private firstTarget = -1;
  /** From this state on, `=>!` is at its bound, and follows only a first arc to see that there is one. */
  private firstAtBound = Infinity;

  constructor(
    readonly run: Run,
    private readonly goal: Goal,
    deepest = Infinity,
  ) {
    const graph = (this.graph = new RewriteGraph(run));
    this.search = new BreadthFirst({
      successors: (state) => (state === START ? this.first() : graph.successors(state)),
      repeat: (work) => run.unobserved(work),
    });
    this.matches = new Matches(run, goal.pattern, goal.conditions);
    this.deepest = goal.arrow === "=>1" ? 1 : deepest;
  }

  /** Returns true if `found` stopped it, and false at the end. With `toTheEnd`, which is quicker, `found` never does. */
  resume(found: Found, toTheEnd = false): boolean {
    const { search, deepest } = this;
    const wantsFinal = this.goal.arrow === "=>!";
    if (this.ended) return false;
    if (this.candidate >= 0 && this.listMatches(found)) return true;
    if (this.goal.arrow === "=>#") return this.seekBranching(found);
    do {
      const { source, depth } = search;
      if (depth > deepest || (depth === deepest && !wantsFinal)) break;
      if (wantsFinal && source !== START && this.tried.get(source) === 1) continue;
      if (depth === deepest) {
        this.firstAtBound = Math.min(this.firstAtBound, source);
        if (search.followed === 0) search.follow();
      } else if (source !== START && search.followed === 0 && (toTheEnd || wantsFinal)) {
        this.graph.forEachTarget(source, (target) => {
          search.reach(target);
          if (!wantsFinal) this.offer(target, found);
        });
      } else {
        const offers = source === START ? this.goal.arrow === "=>*" : !wantsFinal;
        while (search.follow()) if (offers && this.offer(search.target, found)) return true;
      }
      if (wantsFinal && source !== START && search.followed === 0 && this.offer(source, found)) return true;
    } while (search.advance());
    this.ended = true;
    return false;
  }

  /** The states from a first state to this one, each with the rule that leads to it. */
  pathTo(end: number): { state: number; rule: Rule | undefined }[] {
    const path = this.search.pathTo(end);
    return path.map((edge, i) => ({
      state: path[i + 1]?.state ?? end,
      rule: i === 0 ? undefined : this.graph.labelOf(edge),
    }));
  }

  /** The rules that have been seen to lead from a state to each of its successors, in the order of their numbers. */
  arcsFrom(state: number): [number, Set<Rule>][] {
    const { run, search } = this;
    const { states } = this.graph;
    const arcs = new Map<number, Set<Rule>>();
    let left = state < search.source ? Infinity : state === search.source ? search.followed : 0;
    if (state >= this.firstAtBound) left = Math.min(left, 1);
    if (left === 0) return [];
    run.unobserved(() => {
      for (const { result, rule } of run.transitions(states.termOf(state))) {
        const target = states.find(result);
        if (target >= 0) arcs.set(target, (arcs.get(target) ?? new Set<Rule>()).add(rule));
        if (--left === 0) break;
      }
    });
    return [...arcs].sort(([a], [b]) => a - b);
  }

  /** `=>#` wants the states with two different successors or more. */
  private seekBranching(found: Found): boolean {
    const { search } = this;
    do {
      if (search.depth > this.deepest) break;
      while (search.follow()) {
        if (search.followed === 1) this.firstTarget = search.target;
        const branches = search.source !== START && search.target !== this.firstTarget;
        if (branches && this.offer(search.source, found)) return true;
      }
    } while (search.advance());
    this.ended = true;
    return false;
  }

  /** Chance in the first term gives several first states. */
  private first(): { target: number }[] {
    const branches = [...this.run.branches(() => this.run.evaluate(this.goal.subject))];
    return branches.map(({ result }) => ({ target: this.graph.states.intern(result) }));
  }

  private offer(state: number, found: Found): boolean {
    if (this.tried.get(state) === 1) return false;
    this.tried.set(state, 1);
    this.candidate = state;
    this.matches.start(this.graph.states.termOf(state));
    return this.listMatches(found);
  }

  private listMatches(found: Found): boolean {
    const state = this.candidate;
    if (this.matches.resume((substitution) => found(substitution, state))) return true;
    this.candidate = -1;
    return false;
  }
}
