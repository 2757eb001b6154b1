import { InputError } from "./errors.js";

/** A file that is not a model at all has a problem in every line, and each takes time to explain. */
const MOST_PROBLEMS = 500;

/** Collects the problems of one input, so that its reader can go on after the first. */
export class Problems {
  private readonly found: InputError[] = [];

  get any(): boolean {
    return this.found.length > 0;
  }

  add(error: InputError): void {
    for (const problem of error.problems) {
      const { span, message } = problem;
      const isKnown = this.found.some(
        (other) =>
          other.message === message && other.span?.source === span?.source && other.span?.start === span?.start,
      );
      if (!isKnown) this.found.push(problem);
    }
    if (this.found.length >= MOST_PROBLEMS) this.throwIfAny();
  }

  /** The result of `check`, or undefined if it finds a problem. */
  attempt<T>(check: () => T): T | undefined {
    try {
      return check();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.add(error);
      return undefined;
    }
  }

  /** Throws the first problem that was found, with the others among its `problems`. */
  throwIfAny(): void {
    const [first, ...others] = this.found;
    if (first !== undefined) throw new InputError(first.message, first.span, first.hint, others);
  }
}
