// The product of a model and an automaton, as far as it has been explored, in flat arrays.
//
// A node is a pair of states. With m moves of the automaton and n successors of the model, it has m × n edges in a
// row from `firstEdge`, and the edge at offset k is move k / n along successor k % n.
import { Column } from "../column.js";
import { type Edge, START } from "../graph.js";
import { Automaton, type Move, SATISFIED } from "./automaton.js";
import type { Ltl } from "./formula.js";
import type { Model } from "./model.js";

export class Product {
  readonly roots: readonly number[];
  readonly automaton: Automaton;
  readonly targets = new Column();
  /** A node whose state falsifies the formula whatever follows it, or -1. */
  violated = -1;

  private readonly states = new Column();
  private readonly automatonStates = new Column();
  private readonly firstEdges = new Column();
  /** Undefined until the node is expanded. */
  private readonly moves: (readonly Move[] | undefined)[] = [];
  /** The nodes of one model state form a list. Both hold a node plus 1, and 0 for none. */
  private readonly firstNode = new Column();
  private readonly nextNode = new Column();

  /** For each model state whose successors are known, from `START` on: where they start, and how many there are, plus 1. */
  private readonly firstSuccessor = new Column();
  private readonly successorCount = new Column();
  private readonly successors = new Column();
  /** Two bits for each state and atom, sixteen atoms to a column: whether the value is known, and what it is. */
  private readonly valuations: Column[] = [];
  private present = 0;

  constructor(
    readonly model: Model,
    formula: Ltl,
  ) {
    this.automaton = new Automaton(formula);
    this.roots = [...new Set(model.first)].map((state) => this.nodeOf(state, this.automaton.first));
  }

  get size(): number {
    return this.states.length;
  }

  stateOf(node: number): number {
    return this.states.get(node);
  }

  isExpanded(node: number): boolean {
    return this.moves[node] !== undefined;
  }

  firstEdge(node: number): number {
    return this.firstEdges.get(node);
  }

  endOfEdges(node: number): number {
    const moves = this.moves[node]?.length ?? 0;
    return this.firstEdges.get(node) + (moves && moves * this.widthOf(this.stateOf(node)));
  }

  promises(node: number, edge: number): readonly number[] {
    return this.moves[node]![Math.floor((edge - this.firstEdge(node)) / this.widthOf(this.stateOf(node)))].promises;
  }

  project(node: number, edge: number): Edge {
    const state = this.stateOf(node);
    return this.edgeAt(state, (edge - this.firstEdge(node)) % this.widthOf(state));
  }

  /** With `finite`, a node that is `violated` gets no edges. If the model throws, the node stays unexpanded. */
  expand(node: number, finite: boolean): void {
    const state = this.stateOf(node);
    const moves = this.movesAt(state, this.automatonStates.get(node));
    if (finite && moves.length > 0 && moves[0].target === SATISFIED && moves[0].promises.length === 0) {
      this.violated = node;
      return;
    }
    const width = moves.length && this.widthOf(state);
    this.firstEdges.set(node, this.targets.length);
    for (const { target } of moves) {
      for (let i = 0; i < width; i++) this.targets.push(this.nodeOf(this.successor(state, i), target));
    }
    this.moves[node] = moves;
  }

  /** What the automaton can do on reading a state of the model. */
  movesAt(state: number, automatonState: number): readonly Move[] {
    this.present = state;
    return this.automaton.moves(automatonState, this.holds);
  }

  /** The number of a state's successors, where a final state is its own. */
  widthOf(state: number): number {
    if (this.successorCount.get(state - START) === 0) {
      const successors = state === START ? this.model.first : this.model.successors(state);
      this.firstSuccessor.set(state - START, this.successors.length);
      this.successorCount.set(state - START, successors.length + 1);
      for (const each of successors) this.successors.push(each);
      if (successors.length === 0) this.successors.push(state);
    }
    const count = this.successorCount.get(state - START) - 1;
    return state === START ? count : Math.max(1, count);
  }

  /** For an index below the state's width. */
  successor(state: number, index: number): number {
    return this.successors.get(this.firstSuccessor.get(state - START) + index);
  }

  edgeAt(state: number, index: number): Edge {
    return { state, index: this.successorCount.get(state - START) === 1 ? -1 : index };
  }

  private readonly holds = (atom: number): boolean => {
    const column = (this.valuations[atom >> 4] ??= new Column());
    const shift = 2 * (atom & 15);
    const bits = column.get(this.present);
    if ((bits >> shift) & 1) return ((bits >> shift) & 2) !== 0;
    const value = this.model.holds(this.present, atom);
    column.set(this.present, bits | ((value ? 3 : 1) << shift));
    return value;
  };

  private nodeOf(state: number, automatonState: number): number {
    const first = this.firstNode.get(state);
    for (let node = first - 1; node >= 0; node = this.nextNode.get(node) - 1) {
      if (this.automatonStates.get(node) === automatonState) return node;
    }
    this.automatonStates.push(automatonState);
    this.nextNode.push(first);
    this.moves.push(undefined);
    const node = this.states.push(state);
    this.firstNode.set(state, node + 1);
    return node;
  }
}
