// The solutions of a strategy, as `srewrite` and `dsrewrite` find them.
//
// Work is cut into small jobs, which take turns in a queue, or wait on a stack. So a fair search finds every solution even
// where a branch has no end. A turn here does as much as one of Maude's, which gives the solutions Maude's order.
// A job belongs to a task, which hears of its results, and of when no job is left: that is how a condition fails.
import type { Redex } from "../../../rewrite/redexes.js";
import type { Run } from "../../../rewrite/run.js";
import { TermTable } from "../../../term/table.js";
import type { Term } from "../../../term/term.js";
import type { StagedRule } from "./application.js";
import type { Environment } from "./evaluation.js";
import { type Cursor, type Occurrence, type Sought, cursorOf, listed } from "./occurrences.js";
import type { Definition, MatchrewPlan, Plan, Procedure } from "./plan.js";
import { Cut, Job, Stack, Task } from "./tasks.js";

export interface SearchOptions {
  readonly depthFirst?: boolean;
  /** Hears of each definition that is applied, while the run is tracing. */
  readonly onCall?: (definition: Definition, call: Term, subject: Term, values: Environment) => void;
}

type Of<Kind extends Plan["kind"]> = Extract<Plan, { kind: Kind }>;

const NO_VALUES: Environment = [];

/** Stands for the matches of a rule until their first turn. A long queue would keep all their cursors alive. */
const UNOPENED: Cursor<never> = { next: () => undefined };

/** The jobs that the present turn has made, in their order. */
class Turn {
  first: Job | undefined = undefined;
  last: Job | undefined = undefined;
}

/** A store into an old object costs the garbage collector more, so `Turn` is made anew this often. */
const TURNS_IN_A_ROUND = 256;

/** A cursor over the solutions. Each comes once. It cannot go on after an exception. */
export class StrategySearch {
  private readonly empty = new Stack(undefined, undefined);
  private readonly terms = new TermTable();
  private first: Job | undefined;
  private last: Job | undefined;
  private turn = new Turn();
  private solution: Term | undefined = undefined;

  constructor(
    private readonly run: Run,
    plan: Plan,
    subject: Term,
    private readonly options: SearchOptions = {},
  ) {
    const root = this.listener(undefined, NO_VALUES, (term) => (this.solution = term));
    this.first = this.last = this.start(root, subject, this.empty.push(plan), false);
  }

  next(): Term | undefined {
    this.solution = undefined;
    while (this.solution === undefined && this.first !== undefined) this.round();
    return this.solution;
  }

  private round(): void {
    const { meter } = this.run;
    const depthFirst = this.options.depthFirst === true;
    const turn = (this.turn = new Turn());
    let { first, last } = this;
    for (let left = TURNS_IN_A_ROUND; left > 0 && first !== undefined && this.solution === undefined; left--) {
      const job: Job = first;
      first = job.following;
      job.following = undefined;
      if (job.task.cut.isOff) continue;
      meter.tick();
      if (job.cursor === undefined ? this.decompose(job) : this.advance(job)) this.add(job);
      else this.end(job.task);
      if (turn.last === undefined) continue;
      if (first === undefined) {
        first = turn.first;
        last = turn.last;
      } else if (depthFirst) {
        turn.last.following = first;
        first = turn.first;
      } else {
        last!.following = turn.first;
        last = turn.last;
      }
      turn.last = undefined;
    }
    this.first = first;
    this.last = last;
  }

  private start(task: Task, term: Term, stack: Stack, isUnique: boolean): Job {
    const job = new Job(task, term, stack, isUnique);
    task.open++;
    this.add(job);
    return job;
  }

  /** In a large task most new terms are known already. The copy is dropped now, before it waits in the queue. */
  private startOnNew(task: Task, term: Term, stack: Stack): void {
    const index = task.isLarge ? this.terms.intern(term) : -1;
    this.start(task, index < 0 ? term : this.terms.termAt(index), stack, false).index = index;
  }

  private add(job: Job): void {
    const { turn } = this;
    if (turn.last === undefined) turn.first = job;
    else turn.last.following = job;
    turn.last = job;
  }

  private listener(parent: Task | undefined, environment: Environment, hear: (term: Term) => void): Task {
    return new Task("listener", parent, environment, this.empty, undefined, hear);
  }

  /** The stack has the strategy on top whose first part is tried. */
  private attempt(parent: Task, subject: Term, stack: Stack): void {
    const task = new Task("trial", parent, parent.environment, stack, subject, undefined);
    const { kind } = stack;
    if (kind === "one" || kind === "not" || kind === "test") task.cut = new Cut(parent.cut);
    this.start(task, subject, stack.next![0], true);
  }

  private result({ task, term, index }: Job): void {
    const { role, stack } = task;
    if (role === "listener") return task.hear!(term);
    const parent = task.parent!;
    if (role !== "trial") return void this.start(parent, term, stack, false);
    const { kind } = stack;
    task.succeeded = true;
    if (kind === "!") {
      if (parent.meets(stack, term, index, this.terms)) this.attempt(parent, term, stack);
    } else if (kind === "?") this.start(parent, term, stack.next![1], false);
    else if (kind !== "not") this.start(parent, kind === "test" ? task.subject! : term, stack.rest!, false);
    // It wants no more. Its other jobs are dropped when their turn comes.
    if (task.cut !== parent.cut) task.open = 1;
  }

  /** One of the task's jobs has ended. */
  private end(ended: Task): void {
    for (let task = ended; --task.open === 0;) {
      const { parent, stack } = task;
      if (parent === undefined) return;
      if (task.role === "trial") {
        const { kind } = stack;
        if (!task.succeeded && kind !== "one" && kind !== "test") {
          const otherwise = kind === "?" ? stack.next![2] : kind === "or-else" ? stack.next![1] : stack.rest!;
          this.start(parent, task.subject!, otherwise, false);
        }
        if (task.cut !== parent.cut) task.cut.close();
      }
      task = parent;
    }
  }

  /** Returns whether the job goes on. */
  private advance(job: Job): boolean {
    if (job.cursor === UNOPENED) job.cursor = (job.stack.top as Of<"apply">).matches(job.term, job.task.environment);
    const value = job.cursor!.next();
    if (value !== undefined) job.act!(value, job);
    return value !== undefined;
  }

  private follow<T>(job: Job, cursor: Cursor<T>, act: (value: T, job: Job) => void): true {
    job.cursor = cursor;
    job.act = act as Job["act"];
    return true;
  }

  /** Returns whether the job goes on. */
  private decompose(job: Job): boolean {
    const { task, term, stack, index } = job;
    if (!job.isUnique && !task.meets(stack, term, index, this.terms)) return false;
    const { kind, top, rest } = stack;
    if (rest === undefined) {
      this.result(job);
      return false;
    }
    const next = (stack.next ??= this.partsOf(top!, stack, rest));

    job.isUnique = false;
    switch (kind) {
      case "apply":
        return this.follow(job, UNOPENED, this.apply);
      case "|":
      case ";":
      case "+":
        for (let i = 0; i < next.length - 1; i++) this.start(task, term, next[i], true).index = index;
        job.isUnique = kind !== "+";
        job.stack = next[next.length - 1];
        return true;
      case "call":
        return this.call(job, (top as Of<"call">).procedure, (top as Of<"call">).term(task.environment));
      case "match":
        job.stack = rest;
        return (top as Of<"match">).holds(term, task.environment);
      case "idle":
        job.stack = rest;
        return true;
      case "fail":
        return false;
      case "*":
        this.start(task, term, rest, false).index = index;
        job.stack = next[0];
        return true;
      case "all":
        return this.follow(job, cursorOf(this.run.redexes(term)), this.rewrite);
      case "matchrew": {
        const plan = top as MatchrewPlan;
        const matches = plan.matches(term, task.environment);
        return this.follow(job, plan.weight === undefined ? matches : this.drawn(matches, plan), this.rewriteSubterms);
      }
      case "choice": {
        const drawn = this.draw((top as Of<"choice">).weights.map((weight) => weight(task.environment)));
        if (drawn !== undefined) job.stack = next[drawn];
        return drawn !== undefined;
      }
      case "sample": {
        const { bind, lottery } = top as Of<"sample">;
        const environment = bind(task.environment, lottery(task.environment).draw(this.run.chance));
        this.start(new Task("scope", task, environment, rest, undefined, undefined), term, next[0], true);
        return false;
      }
      default:
        this.attempt(task, term, stack);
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

  private drawn(matches: Cursor<Occurrence<Sought>>, { weight }: MatchrewPlan): Cursor<Occurrence<Sought>> {
    const all = listed(matches);
    const index = this.draw(all.map(({ values }) => weight!(values)));
    return cursorOf(index === undefined ? [] : [all[index]]);
  }

  private readonly rewrite = (redex: Redex, { task, stack }: Job): void => {
    this.startOnNew(task, redex.rewrite(), stack.rest!);
  };

  private readonly apply = (match: Occurrence<StagedRule>, { task, stack }: Job): void => {
    if (match.sought.stages.length > 0) this.solve(task, stack, match, 0, match.sought.start(match));
  };

  /** Goes on with a rule's condition from one of its stages. The stack has the application on top. */
  private solve(task: Task, stack: Stack, match: Occurrence<StagedRule>, stage: number, values: Environment): void {
    const { holds, binding } = match.sought.stages[stage];
    if (!holds(values)) return;
    if (binding === undefined) this.startOnNew(task, match.sought.finish(match, values), stack.rest!);
    else this.bind(task, stack, match, stage, values);
  }

  private bind(task: Task, stack: Stack, match: Occurrence<StagedRule>, stage: number, values: Environment): void {
    const { subject, pattern, control } = match.sought.stages[stage].binding!;
    const proceed = (extended: Environment): void => this.solve(task, stack, match, stage + 1, extended);
    const reached = (term: Term): void => {
      const cursor = pattern.in(term, values);
      const first = cursor.next();
      if (first !== undefined) this.follow(this.start(task, term, stack, false), new Resumed(first, cursor), proceed);
    };
    if (control < 0) reached(subject(values));
    else this.start(this.listener(task, task.environment, reached), subject(values), stack.next![control], true);
  }

  private call(job: Job, procedure: Procedure, call: Term): boolean {
    const { task, term, stack } = job;
    const { definitions } = procedure;
    if (definitions.length === 0) return false;
    const bodies = (stack.next =
      stack.next!.length > 0 ? stack.next! : definitions.map(({ body }) => this.empty.push(body)));
    if (!procedure.isAlias) return this.follow(job, new Callees(definitions, call), this.enter);
    if (this.run.tracing) this.options.onCall?.(definitions[0], call, term, NO_VALUES);
    // A call in tail position stays in its task, so that a recursion which comes back to a term ends.
    if (stack.rest === this.empty && task.role === "call") {
      job.stack = bodies[0];
      return true;
    }
    this.start(new Task("call", task, NO_VALUES, stack.rest!, undefined, undefined), term, bodies[0], false);
    return false;
  }

  private readonly enter = (values: Environment, { task, term, stack, cursor }: Job): void => {
    const { definitions, index, call } = cursor as Callees;
    if (this.run.tracing) this.options.onCall?.(definitions[index], call, term, values);
    this.start(new Task("call", task, values, stack.rest!, undefined, undefined), term, stack.next![index], true);
  };

  private readonly rewriteSubterms = (match: Occurrence<Sought>, { task, stack }: Job): void => {
    const plan = stack.top as MatchrewPlan;
    const { values } = match;
    const finish = (results: readonly Term[]): void => {
      if (results.length > 0) this.startOnNew(task, plan.rebuild(match, results), stack.rest!);
    };
    const found = plan.parts.map((): Term[] => []);
    for (let index = 0; index < found.length; index++) {
      const hear = (result: Term): void => {
        if (found.length === 1) return finish([result]);
        found[index].push(result);
        if (found.every((results) => results.length > 0))
          this.follow(this.start(task, result, stack, false), new Combinations(found, index), finish);
      };
      this.start(this.listener(task, values, hear), plan.subterms[index](values), stack.next![index], true);
    }
  };
}

class Resumed<T> implements Cursor<T> {
  constructor(
    private held: T | undefined,
    private readonly rest: Cursor<T>,
  ) {}

  next(): T | undefined {
    const next = this.held ?? this.rest.next();
    this.held = undefined;
    return next;
  }
}

/** The matches of a call with each definition in turn. */
class Callees implements Cursor<Environment> {
  /** Of the definition that gave the last. */
  index = -1;
  private matches: Cursor<Environment> | undefined = undefined;

  constructor(
    readonly definitions: readonly Definition[],
    readonly call: Term,
  ) {}

  next(): Environment | undefined {
    for (;;) {
      const values = this.matches?.next();
      if (values !== undefined || ++this.index === this.definitions.length) return values;
      this.matches = this.definitions[this.index].head.in(this.call, NO_VALUES);
    }
  }
}

/**
 * The last element of the list `fixed`, with one of those that each other list has now, counting from the last list.
 * Each carry takes a turn, as in Maude, and gives an empty array.
 */
class Combinations implements Cursor<readonly Term[]> {
  private readonly sizes: readonly number[];
  private readonly digits: number[];
  private carries = 0;
  private ended = false;

  constructor(
    private readonly lists: readonly (readonly Term[])[],
    private readonly fixed: number,
  ) {
    this.sizes = lists.map(({ length }) => length);
    this.digits = this.sizes.map((size, i) => (i === fixed ? size - 1 : 0));
  }

  next(): readonly Term[] | undefined {
    const { lists, sizes, digits, fixed } = this;
    if (this.ended) return undefined;
    if (this.carries-- > 0) return NO_VALUES;
    const combination = lists.map((list, i) => list[digits[i]]);
    let place = digits.length - 1;
    for (this.carries = 0; place >= 0 && digits[place] + 1 === sizes[place]; place--) {
      if (place === fixed) continue;
      digits[place] = 0;
      this.carries++;
    }
    if (place < 0) this.ended = true;
    else digits[place]++;
    return combination;
  }
}
