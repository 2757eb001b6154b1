// The nested depth-first search of Holzmann, Peled and Yannakakis (1996). Maude's model checker makes the same search,
// so the counterexamples are the ones that its users know.
import { Column } from "../column.js";
import { type Edge, START } from "../graph.js";
import type { Move } from "./automaton.js";
import type { Finding } from "./model.js";
import type { Product } from "./product.js";

const SEEN = 1;
const ON_STACK = 2;
const SEEN_AGAIN = 4;

const NO_MOVES: readonly Move[] = [];

/** A state of the model, with the mode that the automaton is in once it has read that state. */
class Frame {
  /** The successor in hand, the automaton's moves on reading it, and how many of those have been tried. */
  index = -1;
  moves = NO_MOVES;
  tried = 0;

  constructor(
    readonly state: number,
    readonly mode: number,
    /** Whether the frame belongs to the second search, which looks for a way back to the first one's stack. */
    public nested: boolean,
  ) {}
}

export class NestedSearch {
  /** By mode and state. */
  private readonly marks: Column[] = [];
  private readonly stack: Frame[];
  /** The height of the stack at the accepting node from which the second search runs, or 0. */
  private seed = 0;

  constructor(private readonly product: Product) {
    this.stack = [new Frame(START, product.automaton.firstMode, false)];
  }

  /** Goes on to the next node, or back from this one. It returns a finding once that is final. */
  step(): Finding | undefined {
    const { product, stack } = this;
    const { automaton } = product;
    const frame = stack[stack.length - 1];
    for (;;) {
      if (frame.tried === frame.moves.length) {
        if (frame.index + 1 === product.widthOf(frame.state)) return this.retreat(frame);
        frame.moves = product.movesAt(product.successor(frame.state, ++frame.index), automaton.stateIn(frame.mode));
        frame.tried = 0;
        continue;
      }
      const state = product.successor(frame.state, frame.index);
      const mode = automaton.modeAfter(frame.mode, frame.moves[frame.tried++]);
      const column = (this.marks[mode] ??= new Column());
      const marks = column.get(state);
      if (frame.nested && marks & ON_STACK) return this.close(state, mode);
      if (marks & (frame.nested ? SEEN_AGAIN : SEEN)) continue;
      column.set(state, marks | (frame.nested ? SEEN_AGAIN : SEEN | ON_STACK));
      stack.push(new Frame(state, mode, frame.nested));
      return undefined;
    }
  }

  private retreat(frame: Frame): Finding | undefined {
    const { state, mode } = frame;
    if (state === START) return { kind: "none" };
    if (!frame.nested && this.product.automaton.accepts(mode)) {
      frame.nested = true;
      frame.index = -1;
      this.seed = this.stack.length;
      return undefined;
    }
    if (this.stack.length === this.seed) this.seed = 0;
    if (this.seed === 0) this.marks[mode].set(state, this.marks[mode].get(state) & ~ON_STACK);
    this.stack.pop();
    return undefined;
  }

  private close(knot: number, mode: number): Finding {
    const start = this.stack.findIndex((frame) => frame.state === knot && frame.mode === mode);
    const edges = this.stack.map(({ state, index }): Edge => this.product.edgeAt(state, index));
    return { kind: "counterexample", lasso: { prefix: edges.slice(1, start), knot, cycle: edges.slice(start) } };
  }
}
