// The solutions of a strategy, as `srewrite` and `dsrewrite` find them.
//
// Work is cut into small jobs, which take turns in a queue, or wait on a stack. So a fair search finds every solution even
// where a branch has no end. A turn here does as much as one of Maude's, which gives the solutions Maude's order.
// A job belongs to a task, which hears of its results, and of when no job is left: that is how a condition fails.
import type { Redex } from "../../../rewrite/redexes.js";
import type { Run } from "../../../rewrite/run.js";
import { equal } from "../../../term/order.js";
import { TermTable } from "../../../term/table.js";
import type { Term } from "../../../term/term.js";
import type { StagedRule } from "./application.js";
import type { Environment } from "./evaluation.js";
import type { Occurrence, Sought } from "./occurrences.js";
import type { Definition, MatchrewPlan, Plan, Procedure } from "./plan.js";

/** The strategies that are still to be applied. Equal stacks are one object. */
class Stack {
  private above: Map<Plan, Stack> | undefined = undefined;
  /** What the top strategy's parts make of this stack, once it has been taken apart. */
  next: readonly Stack[] | undefined = undefined;

  constructor(
    readonly top: Plan | undefined,
    readonly rest: Stack | undefined,
  ) {}

  push(plan: Plan): Stack {
    let stack = (this.above ??= new Map()).get(plan);
    if (stack === undefined) this.above.set(plan, (stack = new Stack(plan, this)));
    return stack;
  }
}

/** Most tasks meet so few pairs of a stack and a term that no term need be hashed. */
const MOST_LISTED = 24;

/** A task that can be called off, with all the tasks inside it. */
class Cut {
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
      for (const each of cut.inner ?? []) open.push(each);
    }
  }
}

abstract class Task {
  /** The number of its jobs and tasks that have not ended. */
  open = 0;
  cut: Cut;
  private listed: (Stack | Term)[] | undefined = undefined;
  private tables: Map<Stack, TermTable> | undefined = undefined;

  constructor(
    readonly parent: Task | undefined,
    readonly environment: Environment,
  ) {
    this.cut = parent?.cut ?? new Cut(undefined);
    if (parent !== undefined) parent.open++;
  }

  /** Returns true if it wants no more. */
  abstract result(term: Term): boolean;

  exhausted(): void {}

  /** True only the first time. */
  meets(stack: Stack, term: Term): boolean {
    const { listed } = this;
    if (this.tables !== undefined) {
      let table = this.tables.get(stack);
      if (table === undefined) this.tables.set(stack, (table = new TermTable()));
      return table.size === table.intern(term);
    }
    if (listed === undefined) {
      this.listed = [stack, term];
      return true;
    }
    for (let i = 0; i < listed.length; i += 2)
      if (listed[i] === stack && equal(listed[i + 1] as Term, term)) return false;
    if (listed.push(stack, term) > MOST_LISTED) {
      [this.tables, this.listed] = [new Map(), undefined];
      for (let i = 0; i < listed.length; i += 2) this.meets(listed[i] as Stack, listed[i + 1] as Term);
    }
    return true;
  }
}

/** Its results go on in the task around it. */
class Subtask extends Task {
  constructor(
    protected readonly search: StrategySearch,
    parent: Task,
    environment: Environment,
    protected readonly rest: Stack,
  ) {
    super(parent, environment);
  }

  result(term: Term): boolean {
    this.search.start(this.parent!, term, this.rest);
    return false;
  }
}

class Call extends Subtask {}

/** Runs the first part of a strategy that then acts on whether it has a result. */
class Trial extends Task {
  private succeeded = false;

  constructor(
    private readonly search: StrategySearch,
    parent: Task,
    private readonly subject: Term,
    /** With that strategy on top. */
    private readonly stack: Stack,
  ) {
    super(parent, parent.environment);
    const { kind } = stack.top!;
    if (kind === "one" || kind === "not" || kind === "test") this.cut = new Cut(parent.cut);
    search.start(this, subject, stack.next![0], true);
  }

  result(term: Term): boolean {
    const { search, stack } = this;
    const parent = this.parent!;
    const { kind } = stack.top!;
    this.succeeded = true;
    if (kind === "!") {
      if (parent.meets(stack, term)) new Trial(search, parent, term, stack);
    } else if (kind === "?") search.start(parent, term, stack.next![1]);
    else if (kind !== "not") search.start(parent, kind === "test" ? this.subject : term, stack.rest!);
    return this.cut !== parent.cut;
  }

  override exhausted(): void {
    const { search, stack } = this;
    const { kind } = stack.top!;
    if (this.succeeded || kind === "one" || kind === "test") return;
    search.start(this.parent!, this.subject, kind === "?" || kind === "or-else" ? stack.next!.at(-1)! : stack.rest!);
  }
}

/** Tells a function of each result. */
class Listener extends Task {
  constructor(
    parent: Task | undefined,
    environment: Environment,
    private readonly hear: (term: Term) => void,
  ) {
    super(parent, environment);
  }

  result(term: Term): boolean {
    this.hear(term);
    return false;
  }
}

/** Takes a strategy apart on a term; or, with a cursor, acts on one more of its values in each turn. */
class Job {
  following: Job | undefined = undefined;
  cursor: Iterator<unknown> | undefined = undefined;
  act: ((value: unknown, job: Job) => void) | undefined = undefined;

  constructor(
    readonly task: Task,
    readonly term: Term,
    public stack: Stack,
    /** Whether no other job of the task can have this term and stack. */
    public isUnique: boolean,
  ) {}
}

export interface SearchOptions {
  readonly depthFirst?: boolean;
  /** Hears of each definition that is applied, while the run is tracing. */
  readonly onCall?: (definition: Definition, call: Term, subject: Term, values: Environment) => void;
}

const NO_VALUES: Environment = [];

/** A cursor over the solutions. Each comes once. It cannot go on after an exception. */
export class StrategySearch {
  private readonly empty = new Stack(undefined, undefined);
  private first: Job | undefined = undefined;
  private last: Job | undefined = undefined;
  /** The jobs that the present turn has made. */
  private firstNew: Job | undefined = undefined;
  private lastNew: Job | undefined = undefined;
  private solution: Term | undefined = undefined;

  constructor(
    private readonly run: Run,
    plan: Plan,
    subject: Term,
    private readonly options: SearchOptions = {},
  ) {
    this.start(new Listener(undefined, NO_VALUES, (term) => (this.solution = term)), subject, this.empty.push(plan));
    this.enqueue();
  }

  next(): Term | undefined {
    const { meter } = this.run;
    this.solution = undefined;
    for (let job; this.solution === undefined && (job = this.first) !== undefined;) {
      this.first = job.following;
      job.following = undefined;
      if (job.task.cut.isOff) continue;
      meter.tick();
      if (job.cursor === undefined ? this.decompose(job) : this.advance(job)) this.add(job);
      else this.end(job.task);
      this.enqueue();
    }
    return this.solution;
  }

  start(task: Task, term: Term, stack: Stack, isUnique = false): Job {
    const job = new Job(task, term, stack, isUnique);
    task.open++;
    this.add(job);
    return job;
  }

  private add(job: Job): void {
    if (this.lastNew === undefined) this.firstNew = job;
    else this.lastNew.following = job;
    this.lastNew = job;
  }

  private enqueue(): void {
    const { firstNew, lastNew } = this;
    if (lastNew === undefined) return;
    this.firstNew = this.lastNew = undefined;
    if (this.first === undefined) {
      this.first = firstNew;
      this.last = lastNew;
    } else if (this.options.depthFirst) {
      lastNew.following = this.first;
      this.first = firstNew;
    } else {
      this.last!.following = firstNew;
      this.last = lastNew;
    }
  }

  /** One of the task's jobs has ended. */
  private end(ended: Task): void {
    for (let task: Task | undefined = ended; task !== undefined && --task.open === 0; task = task.parent) {
      task.exhausted();
      if (task.cut !== task.parent?.cut) task.cut.close();
    }
  }

  /** Returns whether the job goes on. */
  private advance(job: Job): boolean {
    const next = job.cursor!.next();
    if (!next.done) job.act!(next.value, job);
    return !next.done;
  }

  private follow<T>(job: Job, cursor: Iterator<T>, act: (value: T, job: Job) => void): true {
    job.cursor = cursor;
    job.act = act as Job["act"];
    return true;
  }

  /** Returns whether the job goes on. */
  private decompose(job: Job): boolean {
    const { task, term, stack } = job;
    const { top: plan, rest } = stack;
    if (!job.isUnique && !task.meets(stack, term)) return false;
    if (plan === undefined || rest === undefined) {
      // The other jobs of a task that wants no more are dropped when their turn comes.
      if (task.result(term)) task.open = 1;
      return false;
    }
    const next = (stack.next ??= this.partsOf(plan, stack, rest));
    job.isUnique = false;
    job.stack = rest;
    switch (plan.kind) {
      case "idle":
        return true;
      case "fail":
        return false;
      case "match":
        return plan.holds(term, task.environment);
      case "|":
      case ";":
      case "+":
        for (let i = 0; i < next.length - 1; i++) this.start(task, term, next[i], true);
        job.isUnique = plan.kind !== "+";
        job.stack = next[next.length - 1];
        return true;
      case "*":
        this.start(task, term, rest);
        job.stack = next[0];
        return true;
      case "all":
        return this.follow(job, this.run.redexes(term), this.rewrite);
      case "apply":
        job.stack = stack;
        return this.follow(job, plan.matches(term, task.environment), this.apply);
      case "call":
        return this.call(job, plan.procedure, plan.term(task.environment));
      case "matchrew": {
        job.stack = stack;
        const matches = plan.matches(term, task.environment);
        return this.follow(job, plan.weight === undefined ? matches : this.drawn(matches, plan), this.rewriteSubterms);
      }
      case "choice": {
        const index = this.draw(plan.weights.map((weight) => weight(task.environment)));
        if (index !== undefined) job.stack = next[index];
        return index !== undefined;
      }
      case "sample": {
        const environment = plan.bind(task.environment, plan.lottery(task.environment).draw(this.run.chance));
        this.start(new Subtask(this, task, environment, rest), term, next[0]);
        return false;
      }
      default:
        new Trial(this, task, term, stack);
        return false;
    }
  }

  /** A part that runs in a task of its own starts with nothing below it. */
  private partsOf(plan: Plan, stack: Stack, rest: Stack): Stack[] {
    if (!("parts" in plan)) return [];
    const { kind, parts } = plan;
    if (kind === ";" || kind === "+") return [parts.reduceRight((below, part) => below.push(part), rest)];
    if (kind === "*") return [stack.push(parts[0])];
    const follows = (i: number): boolean =>
      kind === "|" || kind === "choice" || (i > 0 && (kind === "?" || kind === "or-else"));
    return parts.map((part, i) => (follows(i) ? rest : this.empty).push(part));
  }

  private draw(weights: readonly number[]): number | undefined {
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    return total > 0 ? this.run.chance.weighted(weights, total) : undefined;
  }

  private drawn(matches: Iterator<Occurrence<Sought>>, { weight }: MatchrewPlan): Iterator<Occurrence<Sought>> {
    const all = [...{ [Symbol.iterator]: () => matches }];
    const index = this.draw(all.map(({ values }) => weight!(values)));
    return (index === undefined ? [] : [all[index]]).values();
  }

  private readonly rewrite = (redex: Redex, { task, stack }: Job): void => {
    this.start(task, redex.rewrite(), stack);
  };

  private readonly apply = (match: Occurrence<StagedRule>, { task, stack }: Job): void => {
    if (match.sought.stages.length > 0) this.solve(task, stack, match, 0, match.sought.start(match));
  };

  /** Goes on with a rule's condition from one of its stages. The stack has the application on top. */
  private solve(task: Task, stack: Stack, match: Occurrence<StagedRule>, stage: number, values: Environment): void {
    const { holds, binding } = match.sought.stages[stage];
    if (!holds(values)) return;
    if (binding === undefined) return void this.start(task, match.sought.finish(match, values), stack.rest!);
    const bind = (term: Term): void => {
      const cursor = binding.pattern.in(term, values);
      const first = cursor.next();
      if (first.done) return;
      const next = (extended: Environment): void => this.solve(task, stack, match, stage + 1, extended);
      this.follow(this.start(task, term, stack), resumed(first, cursor), next);
    };
    const subject = binding.subject(values);
    if (binding.control < 0) bind(subject);
    else this.start(new Listener(task, task.environment, bind), subject, stack.next![binding.control], true);
  }

  private call(job: Job, procedure: Procedure, call: Term): boolean {
    const { task, term, stack } = job;
    const { definitions } = procedure;
    if (definitions.length === 0) return false;
    if (!procedure.isAlias) return this.follow(job, new Callees(definitions, call), this.enter);
    const [definition] = definitions;
    if (this.run.tracing) this.options.onCall?.(definition, call, term, NO_VALUES);
    const body = this.empty.push(definition.body);
    // A call in tail position stays in its task, so that a recursion which comes back to a term ends.
    if (stack === this.empty && task instanceof Call) {
      job.stack = body;
      return true;
    }
    this.start(new Call(this, task, NO_VALUES, stack), term, body);
    return false;
  }

  private readonly enter = ({ definition, call, values }: Callees, { task, term, stack }: Job): void => {
    if (this.run.tracing) this.options.onCall?.(definition, call, term, values);
    this.start(new Call(this, task, values, stack), term, this.empty.push(definition.body));
  };

  private readonly rewriteSubterms = (match: Occurrence<Sought>, { task, stack }: Job): void => {
    const plan = stack.top as MatchrewPlan;
    const { values } = match;
    const finish = (results: readonly Term[] | undefined): void => {
      if (results !== undefined) this.start(task, plan.rebuild(match, results), stack.rest!);
    };
    const found = plan.parts.map((): Term[] => []);
    for (let index = 0; index < found.length; index++) {
      const hear = (result: Term): void => {
        if (found.length === 1) return finish([result]);
        found[index].push(result);
        if (found.some((results) => results.length === 0)) return;
        const lists = found.map((results, i) => (i === index ? [result] : results.slice()));
        this.follow(this.start(task, result, stack), combinations(lists, index), finish);
      };
      this.start(new Listener(task, values, hear), plan.subterms[index](values), stack.next![index], true);
    }
  };
}

function resumed<T>(first: IteratorResult<T>, cursor: Iterator<T>): Iterator<T> {
  let held: IteratorResult<T> | undefined = first;
  return {
    next() {
      const next = held ?? cursor.next();
      held = undefined;
      return next;
    },
  };
}

/** The definitions that match a call, each with each of its matches. It is its own value, as that is read at once. */
class Callees implements Iterator<Callees> {
  definition!: Definition;
  values = NO_VALUES;
  private tried = 0;
  private matches: Iterator<Environment> | undefined = undefined;

  constructor(
    private readonly definitions: readonly Definition[],
    readonly call: Term,
  ) {}

  next(): IteratorResult<Callees> {
    for (;;) {
      const match = this.matches?.next();
      if (match?.done === false) {
        this.values = match.value;
        return { done: false, value: this };
      }
      if (this.tried === this.definitions.length) return { done: true, value: undefined };
      this.definition = this.definitions[this.tried++];
      this.matches = this.definition.head.in(this.call, NO_VALUES);
    }
  }
}

/** One element of each list, counting from the last. A carry past a list other than `fixed` takes a turn, as in Maude. */
function* combinations(lists: readonly (readonly Term[])[], fixed: number): Generator<Term[] | undefined> {
  const counted = [...lists.keys()].filter((i) => i !== fixed).reverse();
  const digits = lists.map(() => 0);
  for (;;) {
    yield lists.map((list, i) => list[digits[i]]);
    const place = counted.findIndex((i) => digits[i] + 1 < lists[i].length);
    if (place < 0) return;
    for (const i of counted.slice(0, place)) {
      digits[i] = 0;
      yield undefined;
    }
    digits[counted[place]]++;
  }
}
