import { InputError } from "./errors.js";

/** The input is probably not what its author meant. One that is about no text has no place. */
export interface Warning {
  file?: string;
  line?: number;
  column?: number;
  message: string;
  hint?: string;
}

export interface Warned {
  /** Absent if there are none. */
  warnings?: Warning[];
}

/** A run can find a new one at each step. */
const MOST_WARNINGS = 100;

/** Keeps each warning once, and tells `onNew` of it then. */
export class Warnings {
  private readonly found = new Map<string, InputError>();

  constructor(private readonly onNew?: (warning: InputError) => void) {}

  readonly add = (given: InputError): void => {
    for (const problem of given.problems) {
      const key = JSON.stringify([problem.file, problem.span?.start, problem.message]);
      if (this.found.has(key) || this.found.size > MOST_WARNINGS) continue;
      const kept = this.found.size < MOST_WARNINGS ? problem : new InputError("further warnings are left out");
      this.found.set(key, kept);
      this.onNew?.(kept);
    }
  };

  get all(): InputError[] {
    return [...this.found.values()];
  }

  toJSON(): Warning[] {
    return this.all.map(({ file, line, column, message, hint }) => ({
      ...(file !== undefined && { file, line, column }),
      message,
      ...(hint !== undefined && { hint }),
    }));
  }
}
