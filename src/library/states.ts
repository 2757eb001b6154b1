// A model's state graph, for programs that walk it themselves.
import type { Specification } from "../analysis/specification.js";
import { START, type StateDescription, type StateGraph, type TransitionSystem } from "../analysis/transition-system.js";
import { SOLVER } from "../calculi/shared/constraints.js";
import { InputError } from "../diagnostic/errors.js";
import type { Atom, Step, Value } from "../property/query.js";
import { asLimit, guarded } from "./limits.js";

/** A state of one model. Equal states are one object, so they can be compared with `===` and be keys of a `Map`. */
export interface State {
  /** Nothing more can happen. */
  readonly final: boolean;
  /** It is final, and a process is blocked. */
  readonly stuck: boolean;
  equals(other: State): boolean;
  describe(): StateDescription;
  /** The value of a state expression. */
  evaluate(expression: string): Promise<Value>;
}

export interface InitialState {
  state: State;
  probability: number;
}

export interface Successor extends InitialState {
  /** Counted from 0. Which choice is taken is open, and the probabilities of one choice add up to 1. */
  choice: number;
  /** The rules that are applied on the way. */
  steps: Step[];
}

export interface InitialOptions {
  /** Expressions that read the past, such as `count(a)`. States then differ in what these read. */
  readonly track?: readonly string[];
}

const MOST_ATOMS = 1000;

function atomOf(specification: Specification, text: string): Atom {
  if (typeof text !== "string") throw new InputError("an expression is a string");
  const source = { name: "<query>", text };
  const span = { source, start: 0, end: text.length };
  const query = specification.parseQuery(source);
  if (query.kind !== "formula" || query.formula.kind !== "atom") {
    throw new InputError("this is about runs, and not about one state", span, "Ask check, estimate or exact.");
  }
  const { atom } = query.formula;
  if (atom.counters.length === 0) return atom;
  const hint = "Add it up along your own path, or ask estimate or exact.";
  throw new InputError(`${atom.counters[0].kind} belongs to a run, and not to a state`, span, hint);
}

export class StateSpace {
  private readonly states: GraphState[] = [];
  private readonly atoms = new Map<string, Atom>();

  private constructor(
    /** What made it, so that the states of another model can be told. */
    readonly owner: object,
    private readonly specification: Specification,
    readonly system: TransitionSystem,
    readonly graph: StateGraph,
    private readonly tracked: ReadonlySet<string>,
  ) {}

  static async open(owner: object, specification: Specification, track: readonly string[]): Promise<StateSpace> {
    const atoms = track.map((text) => atomOf(specification, text));
    const system = await specification.system(atoms);
    const graph = system.graph({ timing: "markov", maxStates: Infinity });
    return new StateSpace(owner, specification, system, graph, new Set(atoms.flatMap(({ reads = [] }) => reads)));
  }

  initial(): InitialState[] {
    const chances = new Map<State, number>();
    for (const { target, probability } of this.graph.successors(START)) {
      chances.set(this.stateAt(target), (chances.get(this.stateAt(target)) ?? 0) + probability);
    }
    return Array.from(chances, ([state, probability]) => ({ state, probability }));
  }

  successors(from: number): Successor[] {
    const merged = new Map<string, Successor>();
    [...this.graph.successors(from)].forEach(({ target, probability, choice }, index) => {
      const steps = this.graph.steps(from, index).map((step) => ({ ...step }));
      const key = JSON.stringify([choice, target, steps]);
      const same = merged.get(key);
      if (same !== undefined) same.probability += probability;
      else merged.set(key, { state: this.stateAt(target), probability, choice, steps });
    });
    return [...merged.values()];
  }

  async valueAt(state: number, expression: string): Promise<Value> {
    let atom = this.atoms.get(expression);
    if (atom === undefined) {
      atom = atomOf(this.specification, expression);
      if (atom.reads?.some((key) => key !== SOLVER && !this.tracked.has(key))) {
        const hint = `Start from model.initial({ track: [${JSON.stringify(expression)}] }).`;
        throw new InputError(`${atom.text} reads what these states do not keep`, undefined, hint);
      }
      // This loads Z3, if the expression is the first to need it.
      await this.specification.system([atom]);
      if (this.atoms.size === MOST_ATOMS) this.atoms.clear();
      this.atoms.set(expression, atom);
    }
    return atom.value(this.graph.view(state));
  }

  private stateAt(number: number): GraphState {
    return (this.states[number] ??= new GraphState(this, number));
  }
}

class GraphState implements State {
  readonly #space: StateSpace;
  readonly #number: number;

  constructor(space: StateSpace, number: number) {
    [this.#space, this.#number] = [space, number];
  }

  static successors(owner: object, state: unknown): Successor[] {
    if (state instanceof GraphState && state.#space.owner === owner) return state.#space.successors(state.#number);
    const hint = "Take the state of an entry that this model's initial or successors has given.";
    throw new InputError("this is not a state of this model", undefined, hint);
  }

  get final(): boolean {
    return this.#space.graph.view(this.#number).final;
  }

  get stuck(): boolean {
    return this.#space.graph.view(this.#number).stuck;
  }

  equals(other: State): boolean {
    return this === other;
  }

  describe(): StateDescription {
    try {
      return this.#space.system.describe(this.#space.graph.view(this.#number));
    } catch (error) {
      throw asLimit(error);
    }
  }

  evaluate(expression: string): Promise<Value> {
    return guarded(() => this.#space.valueAt(this.#number, expression));
  }

  toJSON(): StateDescription {
    return this.describe();
  }
}

export const successorsOf = (owner: object, state: State): Successor[] => GraphState.successors(owner, state);
