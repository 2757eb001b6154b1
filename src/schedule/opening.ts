import { elementsOf, make } from "../term/build.js";
import type { Term } from "../term/term.js";
import type { TimedRules } from "./timed-rules.js";

/** The first state. A function is called for each run, and may draw at random. */
export type First = Term | (() => Term);

/** A first state, ready for the machine. */
export interface Opening {
  /** The objects, if nothing applies among them alone. */
  readonly stored: Term | undefined;
  /** The other elements, in the order in which to push them: objects become active before messages. */
  readonly active: readonly Term[];
}

const isObject = (term: Term): boolean => typeof term === "object" && term.op.attributes.role === "object";

function split({ configuration, objectsReact }: TimedRules, first: Term): Opening {
  const elements = elementsOf(configuration, first);
  const objects = elements.filter(isObject);
  const messages = elements.filter((each) => !isObject(each));
  if (objectsReact || objects.length === 0) return { stored: undefined, active: [...objects, ...messages].reverse() };
  return { stored: make(configuration, objects), active: messages.reverse() };
}

/** Gives the opening of each run. */
export interface Openings {
  (): Opening;
  /** The one that all runs have, once it has been asked for. */
  fixed?: Opening;
}

/** A model can have thousands of objects, so they are indexed once, and shared by all runs and all first states. */
export function openingOf(rules: TimedRules, first: First): Openings {
  const openings: Openings = () =>
    typeof first === "function" ? split(rules, first()) : (openings.fixed ??= split(rules, first));
  return openings;
}
