// What the search for a strategy's solutions keeps track of.
import { equal } from "../../../term/order.js";
import type { TermTable } from "../../../term/table.js";
import type { Term } from "../../../term/term.js";
import type { Environment } from "./evaluation.js";
import type { Cursor } from "./occurrences.js";
import type { Plan } from "./plan.js";

/** The strategies that are still to be applied. Equal stacks are one object. */
export class Stack {
  /** Plans come in many shapes, which makes their own `kind` slow to read. */
  readonly kind: Plan["kind"] | "end";
  /** What the top strategy's parts make of this stack, once it has been taken apart. */
  next: readonly Stack[] | undefined = undefined;
  private above: Map<Plan, Stack> | undefined = undefined;

  constructor(
    readonly top: Plan | undefined,
    readonly rest: Stack | undefined,
  ) {
    this.kind = top?.kind ?? "end";
  }

  push(plan: Plan): Stack {
    let stack = (this.above ??= new Map()).get(plan);
    if (stack === undefined) this.above.set(plan, (stack = new Stack(plan, this)));
    return stack;
  }
}

/** A task that can be called off, with all the tasks inside it. */
export class Cut {
  isOff = false;
  private inner: Set<Cut> | undefined = undefined;

  constructor(private readonly outer: Cut | undefined) {
    if (outer !== undefined) (outer.inner ??= new Set()).add(this);
  }

  close(): void {
    this.outer?.inner!.delete(this);
    const open: Cut[] = [this];
    for (let cut = open.pop(); cut !== undefined; cut = open.pop()) {
      cut.isOff = true;
      if (cut.inner !== undefined) for (const each of cut.inner) open.push(each);
    }
  }
}

/** The pairs of a stack and the number of a term that a large task has met. */
class Seen {
  /** By stack, a bit for each term, in words of 16. */
  private readonly marks = new Map<Stack, Map<number, number>>();

  /** Whether the pair is new. */
  add(stack: Stack, index: number): boolean {
    let marks = this.marks.get(stack);
    if (marks === undefined) this.marks.set(stack, (marks = new Map()));
    const word = marks.get(index >> 4) ?? 0;
    const bit = 1 << (index & 15);
    if ((word & bit) !== 0) return false;
    marks.set(index >> 4, word | bit);
    return true;
  }
}

/** Most tasks meet so few pairs that no term need be hashed. */
const MOST_LISTED = 24;

/**
 * What becomes of a task's results. Those of a `call` or a `scope` go on with its stack, in the task around it. A `trial` is
 * the first part of the strategy on top of its stack, which acts on whether it has a result. A `listener` tells a function.
 */
export type Role = "call" | "scope" | "trial" | "listener";

export class Task {
  /** The number of its jobs and tasks that have not ended. */
  open = 0;
  cut: Cut;
  succeeded = false;
  private firstStack: Stack | undefined = undefined;
  private firstTerm: Term | undefined = undefined;
  private listed: (Stack | Term)[] | undefined = undefined;
  private seen: Seen | undefined = undefined;

  constructor(
    readonly role: Role,
    readonly parent: Task | undefined,
    readonly environment: Environment,
    readonly stack: Stack,
    /** The term on which it started. */
    readonly subject: Term | undefined,
    readonly hear: ((term: Term) => void) | undefined,
  ) {
    this.cut = parent === undefined ? new Cut(undefined) : parent.cut;
    if (parent !== undefined) parent.open++;
  }

  /** Whether it numbers its terms. The tasks of a search mostly meet the same ones, so they share a table. */
  get isLarge(): boolean {
    return this.seen !== undefined;
  }

  /** True only the first time that the term comes with this stack. `index` is its number in `terms`, or -1. */
  meets(stack: Stack, term: Term, index: number, terms: TermTable): boolean {
    if (this.seen !== undefined) return this.seen.add(stack, index < 0 ? terms.intern(term) : index);
    if (this.firstStack === undefined) {
      this.firstStack = stack;
      this.firstTerm = term;
      return true;
    }
    if (this.firstStack === stack && equal(this.firstTerm!, term)) return false;
    const listed = (this.listed ??= []);
    for (let i = 0; i < listed.length; i += 2)
      if (listed[i] === stack && equal(listed[i + 1] as Term, term)) return false;
    if (listed.push(stack, term) > MOST_LISTED) {
      const seen = (this.seen = new Seen());
      seen.add(this.firstStack, terms.intern(this.firstTerm!));
      for (let i = 0; i < listed.length; i += 2) seen.add(listed[i] as Stack, terms.intern(listed[i + 1] as Term));
      this.listed = undefined;
    }
    return true;
  }
}

/** Takes a strategy apart on a term; or, with a cursor, acts on one more of its values in each turn. */
export class Job {
  following: Job | undefined = undefined;
  /** The term's number in the search's table, if that is known. */
  index = -1;
  cursor: Cursor<unknown> | undefined = undefined;
  act: ((value: unknown, job: Job) => void) | undefined = undefined;

  constructor(
    readonly task: Task,
    readonly term: Term,
    public stack: Stack,
    /** Whether no other job of the task can have this term and stack. */
    public isUnique: boolean,
  ) {}
}
