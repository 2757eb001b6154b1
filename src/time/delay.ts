// Reading a delay, `after(D, M)` or `paused(D, M)`. See theories/scheduler.maude.
import { distributionOf, type Distribution } from "../builtin/distribution.js";
import { make } from "../term/build.js";
import { argument, type Node, type Term } from "../term/term.js";

const isSpecial = (term: Term, special: string): term is Node =>
  typeof term === "object" && term.op.attributes.special === special;

/** The time, a rational or a float, at which a delay of `until(…)` ends. */
export const deadlineOf = (delay: Node): Term | undefined => {
  const duration = argument(delay, 0);
  return isSpecial(duration, "deadline") ? argument(argument(duration, 0) as Node, 0) : undefined;
};

export const isUrgent = (delay: Node): boolean => isSpecial(argument(delay, 1), "urgent-message");

/** A deadline counts as a constant, whose length is the zone's to know. */
export const lawOf = (delay: Node): Distribution =>
  distributionOf(deadlineOf(delay) === undefined ? argument(delay, 0) : 0);

/** The zone holds a delay's range, so a cost that was added to its duration need not keep states apart. */
export function unshifted(delay: Node): Node {
  const duration = argument(delay, 0);
  return isSpecial(duration, "distribution-shift")
    ? (make(delay.op, [argument(duration, 0), argument(delay, 1)]) as Node)
    : delay;
}
