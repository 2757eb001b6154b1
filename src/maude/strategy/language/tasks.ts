// What the search for a strategy's solutions keeps track of.
import { Column } from "../../../explore/column.js";
import { equal } from "../../../term/order.js";
import { TermTable } from "../../../term/table.js";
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

/** The pairs of a stack and a term that a large task has met. Each term is kept once. */
class Seen {
  private readonly terms = new TermTable();
  /** By stack, a bit for each term. */
  private readonly marks = new Map<Stack, Column>();

  /** The term as it is kept, if the pair is new. */
  add(stack: Stack, term: Term): Term | undefined {
    const index = this.terms.intern(term);
    let marks = this.marks.get(stack);
    if (marks === undefined) this.marks.set(stack, (marks = new Column()));
    const [word, bit] = [marks.get(index >> 4), 1 << (index & 15)];
    if ((word & bit) !== 0) return undefined;
    marks.set(index >> 4, word | bit);
    return this.terms.termAt(index);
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

  /** The term, or one equal to it, only the first time that it comes with this stack. */
  meet(stack: Stack, term: Term): Term | undefined {
    if (this.seen !== undefined) return this.seen.add(stack, term);
    if (this.firstStack === undefined) {
      this.firstStack = stack;
      return (this.firstTerm = term);
    }
    if (this.firstStack === stack && equal(this.firstTerm!, term)) return undefined;
    const listed = (this.listed ??= []);
    for (let i = 0; i < listed.length; i += 2) if (listed[i] === stack && equal(listed[i + 1] as Term, term)) return undefined;
    if (listed.push(stack, term) > MOST_LISTED) {
      const seen = (this.seen = new Seen());
      seen.add(this.firstStack, this.firstTerm!);
      for (let i = 0; i < listed.length; i += 2) seen.add(listed[i] as Stack, listed[i + 1] as Term);
      this.listed = undefined;
    }
    return term;
  }
}

/** Takes a strategy apart on a term; or, with a cursor, acts on one more of its values in each turn. */
export class Job {
  following: Job | undefined = undefined;
  cursor: Cursor<unknown> | undefined = undefined;
  act: ((value: unknown, job: Job) => void) | undefined = undefined;

  constructor(
    readonly task: Task,
    public term: Term,
    public stack: Stack,
    /** Whether no other job of the task can have this term and stack. */
    public isUnique: boolean,
  ) {}
}
