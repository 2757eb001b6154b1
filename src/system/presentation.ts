import type { StateDescription, Views } from "../analysis/transition-system.js";
import type { Atom, StateView, Step } from "../property/query.js";
import type { Redex } from "../rewrite/redexes.js";
import type { Firing, Replacement } from "../schedule/machine.js";
import type { Term } from "../term/term.js";
import { type Saved } from "../schedule/outcomes.js";

export type { Firing };

export type StubbornSets = (elements: readonly Term[], enabled: readonly Term[]) => readonly number[] | undefined;

/** What a calculus says about its own terms and rules. */
export interface Presentation {
  describe(state: StateView, trace?: readonly Step[]): StateDescription;
  step(firing: Firing): { space: string; process: string };
  /** Whether a final state has a blocked process left. */
  stuck(term: Term): boolean;
  solutionKey?(state: StateView): string;
  explains?(step: Step): boolean;
  views?(): Views;
  /**
   * Declares that the order of events changes no outcome but the choices made, and that no loop stops the clock,
   * so that one order may stand for all.
   */
  readonly confluent?: { readonly mayLoop: boolean };
  /**
   * Delays that are not the scheduler's: the rules draw, step by step, whether each ends, and it is sure to in the end.
   * Delays that have the same name are one event. `pendingIn` lists a name once for each different delay that has it.
   */
  readonly ownDelays?: {
    pendingIn(term: Term): string[];
    endedBy(firing: Firing): string | undefined;
  };
  /**
   * Declares which events commute, if it can. Of a state's distinct elements and those of its delays that can end next, the
   * function gives the places of some delays that can go before all the others, and that change none of the `observed` atoms.
   */
  readonly independence?: (observed: readonly Atom[]) => StubbornSets | undefined;
  /** For a calculus that makes fresh names. Each method takes the distinct elements of a state, with its delays. */
  readonly names?: {
    /** Drops what is said of names that nothing can mention again. It replaces only objects. */
    collect(elements: readonly Term[]): Replacement[];
    /** Numbers the names so that states which differ only in them are equal. */
    renumber(elements: readonly Term[], copiesOf: (element: Term) => number): Replacement[];
    /** What the delay has in common with all that `renumber` can make of it. */
    erase(delay: Term): Term;
  };
  /** What the rules assume as a transition of a graph goes on, beside its term: the condition on a model's inputs. */
  readonly assumptions?: { restart(): void; save(): Saved };
  /** Whether a module that declares no discipline is IN-ORDER, as older copies of the calculus's rules need. */
  readonly inOrder?: boolean;
  /** Whether the rules use `now`, which makes the time a part of the state. */
  readonly readsClock?: boolean;
  /** Whether atoms look at running delays. A run otherwise leaves out of its term those that no rule can match. */
  readonly readsDelays?: boolean;
  /** Whether delays that end together go in random order, which is the default, or in an order left open. */
  readonly ties?: "random" | "open";
  /** In a plain system: makes the rewrites of a state the branches of one choice, in proportion to their weights. */
  weight?(redex: Redex): number;
}

/** `time` is that of a run. The steps of a graph have none. */
export function stepOf(presentation: Presentation, firing: Firing, time?: number): Step {
  const step: Step = { rule: firing.label, ...presentation.step(firing) };
  if (time !== undefined) step.time = time;
  return Object.defineProperty(step, "subject", { value: firing.subject });
}
