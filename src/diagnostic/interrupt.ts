import { Inconclusive } from "./errors.js";

/** Thrown out of a synchronous computation that has been asked to stop. */
export class Interrupted extends Inconclusive {
  constructor() {
    super("interrupted", { kind: "interrupted" });
  }
}
