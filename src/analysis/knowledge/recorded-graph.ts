import { Column } from "../../explore/column.js";
import { START, type StateGraph, type Transition } from "../transition-system.js";
import { WrappedGraph } from "../wrapped-graph.js";

type Kind = Omit<Transition, "target">;

/** A graph that can keep its transitions, so that a check of it costs no more rewriting. Expand its states in their order. */
export class RecordedGraph extends WrappedGraph {
  /** Each transition is its target and the number of its kind. Those of one state lie in a row. */
  private readonly targets = new Column();
  private readonly kindsTaken = new Column();
  /** Where the row of each state ends, from that of `START` on. */
  private readonly ends = new Column();
  private readonly kinds: Kind[] = [];
  private readonly numbers = new Map<number | string, number>();

  constructor(
    inner: StateGraph,
    private readonly records: boolean,
  ) {
    super(inner);
  }

  successors(state: number): Iterable<Transition> {
    if (!this.records) return this.inner.successors(state);
    if (state - START >= this.ends.length) return this.record(state);
    const transitions: Transition[] = [];
    for (let place = this.startOf(state); place < this.ends.get(state - START); place++) {
      const { choice, probability, event, cancelled, ended, fired } = this.kinds[this.kindsTaken.get(place)];
      transitions.push({ target: this.targets.get(place), choice, probability, event, cancelled, ended, fired });
    }
    return transitions;
  }

  private startOf(state: number): number {
    return state === START ? 0 : this.ends.get(state - START - 1);
  }

  private *record(state: number): Generator<Transition> {
    if (state - START !== this.ends.length) throw new RangeError(`state ${state} is expanded out of its turn`);
    let place = this.startOf(state);
    for (const transition of this.inner.successors(state)) {
      this.targets.set(place, transition.target);
      this.kindsTaken.set(place++, this.kindOf(transition));
      yield transition;
    }
    this.ends.push(place);
  }

  private kindOf({ choice, probability, event, cancelled, ended, fired }: Transition): number {
    const isPlain = probability === 1 && choice < 256 && !cancelled?.length && !ended && !fired;
    const key = isPlain ? 256 * event + choice : `${choice} ${probability} ${event} ${cancelled} ${ended} ${fired}`;
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.kinds.push({ choice, probability, event, cancelled: cancelled?.slice(), ended, fired }) - 1;
      this.numbers.set(key, number);
    }
    return number;
  }
}
