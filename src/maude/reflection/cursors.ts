// A program asks for the solutions of a descent function by number, and mostly for one after another.
import type { Term } from "../../term/term.js";
import { areEqual, hashOfAll } from "./module-cache.js";

/** Each solution is made only if it is the one that is asked for. */
export type Solutions = Iterator<() => Term>;

interface Cursor {
  readonly hash: number;
  readonly args: readonly Term[];
  /** Undefined once they have ended. */
  solutions: Solutions | undefined;
  /** How many have been passed, and the last of them if it was made. */
  passed: number;
  last: Term | undefined;
}

/** The enumerations of one descent function that were used last. */
export class Cursors {
  /** Oldest first. It is no `Map` for the reason that `ModuleCache` gives. */
  private readonly kept: Cursor[] = [];

  /** Most enumerations are never taken up again, so this grows only when one that was dropped is missed. */
  private capacity = 2;

  constructor(private readonly most: number) {}

  /** The solution numbered `wanted` from 0, or undefined if there are not so many. */
  solution(args: readonly Term[], wanted: number, open: () => Solutions): Term | undefined {
    const { kept } = this;
    const hash = hashOfAll(args);
    let at = kept.length - 1;
    while (at >= 0 && kept[at].hash !== hash) at--;
    // It is put back only if it ends well, and is not there for a call from inside itself.
    let cursor = at < 0 ? undefined : at === kept.length - 1 ? kept.pop() : kept.splice(at, 1)[0];
    if (cursor === undefined || !canReach(cursor, wanted) || !areEqual(cursor.args, args)) {
      if (cursor === undefined && wanted > 0) this.capacity = Math.min(2 * this.capacity, this.most);
      cursor = { hash, args, solutions: open(), passed: 0, last: undefined };
    }
    while (cursor.solutions !== undefined && cursor.passed <= wanted) {
      const next = cursor.solutions.next();
      if (next.done) cursor.solutions = undefined;
      else cursor.last = cursor.passed++ === wanted ? next.value() : undefined;
    }
    if (kept.push(cursor) > this.capacity) kept.shift();
    return cursor.passed > wanted ? cursor.last : undefined;
  }
}

const canReach = ({ passed, last }: Cursor, wanted: number): boolean =>
  wanted >= passed || (wanted === passed - 1 && last !== undefined);
