import type { Atom, Counter, StateDescription, StateView, Step, Worlds } from "../property/query.js";
import type { Term } from "../term/term.js";

export type { Blocked, StateDescription } from "../property/query.js";

/**
 * All that an analysis knows of a model. Any method here may throw `Inconclusive` (an undecided entailment, a step
 * that never ends) or `InputError` (a bad value met while running).
 */
export interface TransitionSystem {
  simulator(): Simulator;
  graph(options: GraphOptions): StateGraph;
  /** With the `trace` that led to the state, the description has reasons too, which cost solver queries. */
  describe(state: StateView, trace?: readonly Step[]): StateDescription;
  /** What tells two solutions of `search --all` apart. Without it, every state is a solution of its own. */
  solutionKey?(state: StateView): string;
  /** Whether `describe` needs this step of a trace for its reasons. A long run keeps only such steps, once each. */
  explains?(step: Step): boolean;
  /** Where inputs have no values: those for which one of these states is reached, as a constraint. */
  conditionFor?(states: readonly StateView[]): string;
  /** A picture of a condition that this system has given, if it has two numbers as its inputs. */
  regionOf?(condition: string): Region | undefined;
  /** For a calculus whose properties have groups, and so `infers`, `common`, `guess` and `leakage`. */
  views?(): Views;
}

export interface Region {
  readonly x: { readonly name: string; readonly values: readonly number[] };
  readonly y: Region["x"];
  /** By row and column. The inputs' `where` rules out what is `excluded`. */
  readonly cells: readonly (readonly ("inside" | "outside" | "excluded")[])[];
}

/** Numbers what an agent sees of a state. An agent is a member of a group, in the calculus's own terms. */
export interface Views {
  /** Equal for views that are written alike. It is quick, and asks no solver. */
  numberOf(agent: Term, state: StateView): number;
  /** Equal for the views that the agent cannot tell apart. It is quickest once all views have their numbers. */
  classOf(view: number): number;
}

/** One run at a time, updated in place. It is a view of its present state. */
export interface Simulator extends StateView {
  /** Goes to a first state. The run then depends on `random` alone. */
  restart(random: () => number): void;
  /**
   * Moves to the next state, unless there is none, or it lies after `until`, which cuts the run off at that `horizon`.
   * A run that was cut off can go on, and then takes the course that it would have taken without the cut.
   */
  advance(until: number): "moved" | "final" | "horizon";
  /** Gives a function that returns to the present state, any number of times, to go on with other draws. */
  save?(): (random: () => number) => void;
  /** The longest time scale among the pending delays: twice the age of one, or the rest of an exponential one. */
  slowestDelay?(): number;
  /** While set, it hears of every rule that is applied. */
  onStep: ((step: Step) => void) | undefined;
  /** While set, it hears each value that the model records. A model that records none need not look at it. */
  onRecord?: ((name: string, value: number) => void) | undefined;
}

export interface GraphOptions {
  /**
   * `orders`: every feasible order of events is a choice of its own.
   * `markov`: where the durations give the orders probabilities, they are branches of one choice; see `pace`.
   */
  readonly timing: "orders" | "markov";
  /**
   * Lets the model follow one order of events, if it declares that sound for such a question.
   * `ends` keeps every final state. `growth` also keeps some state for each stable atom that can become true.
   */
  readonly reduction?: "ends" | "growth";
  /**
   * Lets the model leave out orders of events that commute. It then keeps what `reduction` says. Without that, it keeps
   * each sequence of these atoms' values, up to repeats.
   */
  readonly observed?: readonly Atom[];
  /** States that differ only in their fresh names stay apart, so that each pending event can be followed. */
  readonly keepsNames?: boolean;
  /** The user's own limit, which the analysis applies. Without one, the graph stops where its states keep growing. */
  readonly maxStates?: number;
  /** The question can be asked of states that each stand for many values of the inputs. */
  readonly symbolic?: boolean;
  /** The question assumes that pending events happen, and so needs to know of them all. */
  readonly fair?: boolean;
  /** The `fired`, `total`, `records` and `gauge` counters that transitions report. */
  readonly counters?: readonly GraphCounter[];
  /** With `markov`: one constant delay beside exponential ones has the pace `timer`, and is not left `open`. */
  readonly timers?: boolean;
  /** What its states give as `StateView.worlds`. */
  readonly worlds?: Worlds;
}

/** `records` is how many values were recorded under a name. */
export type GraphCounter = Counter | { readonly kind: "records"; readonly name: string };

/** Its successors are the first states, as the branches of one choice. */
export { START } from "../explore/graph.js";

export interface Transition {
  readonly target: number;
  /** Counted from 0, in order. The branches of a choice come together, and may repeat a target. */
  readonly choice: number;
  /** Of this branch, given its choice. */
  readonly probability: number;
  /** The pending event that happens, as numbered by `pending`, or -1 for an immediate step. */
  readonly event: number;
  /** The other pending events that it cancels or pauses, even if it starts equal ones. */
  readonly cancelled?: readonly number[];
  /** With `GraphOptions.fair`: the other pending events that happen with it, where the rules draw that for themselves. */
  readonly ended?: readonly number[];
  /** By how much each of `GraphOptions.counters` goes up, by its index there. */
  readonly fired?: readonly number[];
}

/**
 * How long a state lasts, whichever transition is taken. With `GraphOptions.timers`, `underWay` is the length of the one
 * positive constant delay that is pending, if a part of it has passed that the state does not tell.
 */
export type Pace =
  | { readonly kind: "final" }
  | { readonly kind: "immediate"; readonly underWay?: number }
  /** A race of exponential delays, with this total rate. */
  | { readonly kind: "exponential"; readonly rate: number }
  /** Exactly `numerator / denominator`, which may be 0. */
  | { readonly kind: "constant"; readonly numerator: number; readonly denominator: number; readonly underWay?: number }
  /**
   * A constant delay of this `length` beside exponential ones of this total `rate`. The last choice is that the constant
   * ends. If the rate is not 0, the first choice is that one of the others does.
   */
  | {
      readonly kind: "timer";
      readonly rate: number;
      readonly length: number;
      readonly underWay?: number;
      readonly cause: string;
    }
  /** One pending action of another distribution. Its mean may be infinite. */
  | { readonly kind: "mean"; readonly mean: number; readonly cause: string }
  /** Durations that make no Markov chain: the choices are the feasible orders, and the time is unknown. */
  | { readonly kind: "open"; readonly cause: string };

/** The reachable states, made on demand. Equal states are one state, numbered from 0 in the order first met. */
export interface StateGraph {
  /** The number of states met so far. */
  readonly size: number;
  /** Whether the reduction that was asked for is in use. */
  readonly reduced: boolean;
  /** Whether it may leave out orders because of `observed`, and whether it has done so. */
  readonly isSparse?: boolean;
  readonly hasSkipped?: boolean;
  /** Whether it numbers fresh names anew in each state. */
  readonly renames?: boolean;
  /** Whether the durations may rule out some of the states met so far. `steps` is inconclusive from those. */
  readonly isApproximate?: boolean;
  /**
   * Lazy, and the same on every call. None for a final state. Finish or drop one iteration before starting another;
   * `view` may be called in between.
   */
  successors(state: number): Iterable<Transition>;
  view(state: number): StateView;
  /** For a search of reachable states, where some states stand for all that others do. See `Subsumption`. */
  subsumerOf?(state: number): number | undefined;
  /** A breadth-first search that has been through the whole graph, and met its states in their order. */
  readonly searched?: {
    /** The first state at each distance from the start. */
    readonly levels: readonly number[];
    traceTo(state: number): Step[];
  };
  /** For `markov` timing. */
  pace(state: number): Pace;
  /**
   * The events pending in a state, whether or not they can go next. An event keeps its number from state to state.
   * Different events that cannot be followed apart share a number, which is then listed for each.
   */
  pending(state: number): readonly number[];
  /** Whether a pending event has no time left. */
  isDue(state: number, event: number): boolean;
  /** The rules applied on the way from `state` along its `index`th transition. */
  steps(state: number, index: number): Step[];
}
