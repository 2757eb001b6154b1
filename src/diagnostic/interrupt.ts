import { Inconclusive } from "./errors.js";

/** Thrown out of a synchronous computation that has been asked to stop. */
export class Interrupted extends Inconclusive {
  constructor() {
    super("interrupted", { kind: "interrupted" });
  }
}

/** Whether the question comes from inside a computation, or from between two of a session's commands. */
type Moment = "within" | "between";

let isRequested: (moment: Moment) => boolean = () => false;

/** Long computations in this thread call `check` every so often, and stop when it is true. */
export function watchInterrupts(check: (moment: Moment) => boolean): void {
  isRequested = check;
}

export function throwIfInterrupted(moment: Moment = "within"): void {
  if (isRequested(moment)) throw new Interrupted();
}
