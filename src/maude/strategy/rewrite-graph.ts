import { type Arc, type Edge, Graph } from "../../explore/graph.js";
import { RewriteArcs } from "../../rewrite/redexes.js";
import type { Run } from "../../rewrite/run.js";
import type { Rule } from "../../theory/theory.js";

/** The terms that rules lead to, on every branch of chance. Its user interns the first states. */
export class RewriteGraph extends Graph<Arc, Rule> {
  constructor(private readonly run: Run) {
    super();
  }

  successors(state: number): Iterable<Arc> {
    return this.run.program.usesChance ? this.branches(state) : new RewriteArcs(this.run, this.states, state);
  }

  private *branches(state: number): Generator<Arc> {
    const { states } = this;
    for (const { result } of this.run.transitions(states.termOf(state))) yield { target: states.intern(result) };
  }

  /** The targets of `successors`, more quickly, for a caller that wants them all. */
  forEachTarget(state: number, visit: (target: number) => void): void {
    const { run, states } = this;
    if (run.program.usesChance) for (const { target } of this.branches(state)) visit(target);
    else run.successors(states.termOf(state), (result) => void visit(states.intern(result)));
  }

  protected *labels(state: number): Generator<Rule> {
    for (const { rule } of this.run.transitions(this.states.termOf(state))) yield rule;
  }

  override labelOf(edge: Edge): Rule {
    return this.run.unobserved(() => super.labelOf(edge));
  }
}
