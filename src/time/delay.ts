// Reading a delay, `after(D, M)` or `paused(D, M)`. See theories/scheduler.maude.
import { distributionOf, type Distribution } from "../builtin/distribution.js";
import { make } from "../term/build.js";
import type { Node, Term } from "../term/term.js";

const isSpecial = (term: unknown, special: string): term is Node =>
  typeof term === "object" && (term as Node).op.attributes.special === special;

/** The time, a rational or a float, at which a delay of `until(…)` ends. */
export const deadlineOf = ({ a: duration }: Node): Term | undefined =>
  isSpecial(duration, "deadline") ? ((duration.a as Node).a as Term) : undefined;

export const isUrgent = (delay: Node): boolean => isSpecial(delay.b, "urgent-message");

/** A deadline counts as a constant, whose length is the zone's to know. */
export const lawOf = (delay: Node): Distribution =>
  distributionOf(deadlineOf(delay) === undefined ? (delay.a as Term) : 0);

/** The zone holds a delay's range, so a cost that was added to its duration need not keep states apart. */
export function unshifted(delay: Node): Node {
  return isSpecial(delay.a, "distribution-shift")
    ? (make(delay.op, [delay.a.a as Term, delay.b as Term]) as Node)
    : delay;
}
