import { type Arc, type Edge, Graph } from "../../explore/graph.js";
import { RewriteArcs } from "../../rewrite/redexes.js";
import type { Run } from "../../rewrite/run.js";
import { VectorSuccessors } from "../../rewrite/vector-successors.js";
import type { Rule } from "../../theory/theory.js";

/** The terms that rules lead to, on every branch of chance. Its user interns the first states. */
export class RewriteGraph extends Graph<Arc, Rule> {
  /** Null where it is of no use. */
  private onVectors: VectorSuccessors | null | undefined = undefined;

  constructor(private readonly run: Run) {
    super(run.host.shortcuts);
  }

  private get shortcut(): VectorSuccessors | null {
    const { run } = this;
    const { packed } = this.states;
    if (packed === undefined || run.tracing) return null;
    if (this.onVectors === undefined)
      this.onVectors = run.host.shortcuts.moves && run.program.isRepeatable ? new VectorSuccessors(run, packed) : null;
    if (this.onVectors?.isFutile) this.onVectors = null;
    return this.onVectors;
  }

  successors(state: number): Iterable<Arc> {
    if (this.run.program.usesChance) return this.branches(state);
    const { shortcut } = this;
    if (shortcut === null) return new RewriteArcs(this.run, this.states, state);
    return shortcut.arcs(state) ?? this.teach(shortcut, state);
  }

  private *teach(shortcut: VectorSuccessors, state: number): Generator<Arc> {
    yield* new RewriteArcs(this.run, this.states, state);
    shortcut.learn(state);
  }

  private *branches(state: number): Generator<Arc> {
    const { states } = this;
    for (const { result } of this.run.transitions(states.termOf(state))) yield { target: states.intern(result) };
  }

  /** The targets of `successors`, more quickly, for a caller that wants them all. */
  forEachTarget(state: number, visit: (target: number) => void): void {
    const { run, states } = this;
    if (run.program.usesChance) for (const { target } of this.branches(state)) visit(target);
    else if (!this.shortcut?.forEach(state, visit))
      run.successors(states.termOf(state), (result) => void visit(states.intern(result)));
  }

  protected *labels(state: number): Generator<Rule> {
    for (const { rule } of this.run.transitions(this.states.termOf(state))) yield rule;
  }

  override labelOf(edge: Edge): Rule {
    return this.run.unobserved(() => super.labelOf(edge));
  }
}
