// What is tried when an element becomes active, and in which order. A plan is data: triggers.ts turns it into code.
import { fixedTop, patternKey } from "../match/shape.js";
import type { Builtin } from "../rewrite/run.js";
import type { Op } from "../term/signature.js";
import type { Program } from "../theory/program.js";
import { determines, exclude, type Place, type Reaction } from "./reaction.js";
import { guardOf, type Guard } from "./suspensions.js";

/** Matches a reaction, with the active element at `index` and the others from the bag. With -1, all are from the bag. */
export interface Attempt extends Place {
  /**
   * - `apply`: the first match is applied, which ends the plan.
   * - `wake`: the first match makes its subject active again, and puts the active element above it. That ends the plan.
   * - `offer`: each match is offered.
   * - `list`: the active element is in the bag too. Each match that has it is offered once, with its footprint.
   */
  readonly action: "apply" | "wake" | "offer" | "list";
  /** If there is one, the other elements may be sought in `Reactor.partners`. */
  readonly guard?: Guard;
}

/** `choose` applies one of the instances offered so far, if there are any, which ends the plan. */
export type Plan = readonly (Attempt | "choose")[];

export class Planner {
  constructor(private readonly program: Program<Builtin>) {}

  /** For a new element. `eager` are rules of which any match may be applied at once; the other rules go in order. */
  activation(top: Op | undefined, reactions: readonly Reaction[], eager: ReadonlySet<Reaction> = new Set()): Plan {
    const places = placesOf(reactions, top);
    const equations = places.filter(({ reaction }) => reaction.kind === "equation");
    const rules = places.filter(({ reaction, index }) => reaction.kind === "rule" && index === reaction.subject);
    const partners = places.filter((place) => !equations.includes(place) && !rules.includes(place));
    return [...this.all(equations, "apply"), ...this.choice(rules, eager), ...this.all(partners, "wake")];
  }

  /** Applies any one of the matches that have a new element. */
  anyMatch(top: Op | undefined, rules: readonly Reaction[]): Plan {
    return this.choice(placesOf(rules, top), new Set());
  }

  listing(top: Op | undefined, rules: readonly Reaction[]): Plan {
    return placesOf(rules, top).map((place) => ({ ...place, action: "list" }));
  }

  /** Against the whole bag: an equation applies at once, and a rule offers its instances. */
  scan(reactions: readonly Reaction[]): Plan {
    return reactions.map((reaction) => ({ reaction, index: -1, action: reaction.kind === "rule" ? "offer" : "apply" }));
  }

  private choice(places: readonly Place[], eager: ReadonlySet<Reaction>): Plan {
    const isOnly = (place: Place): boolean =>
      determines(place) && places.every((other) => other === place || exclude(place, other, this.program.draws));
    const open = places.filter((place) => !eager.has(place.reaction) && !isOnly(place));
    const sure = places.filter((place) => !open.includes(place));
    return [...this.all(sure, "apply"), ...this.all(open, "offer"), ...(open.length > 0 ? ["choose" as const] : [])];
  }

  private all(places: readonly Place[], action: Attempt["action"]): Attempt[] {
    return places.map((place) => ({ ...place, action, guard: guardOf(this.program, place) }));
  }
}

/** The places where an element with this top symbol can stand. Of equal patterns, the first stands for all. */
function placesOf(reactions: readonly Reaction[], top: Op | undefined): Place[] {
  return reactions.flatMap((reaction) => {
    const keys = reaction.elements.map(patternKey);
    return reaction.elements.flatMap((element, index) =>
      (fixedTop(element) ?? top) === top && keys.indexOf(keys[index]) === index ? [{ reaction, index }] : [],
    );
  });
}
