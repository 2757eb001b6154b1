// The condition on the inputs under which a state is reached. A test that it does not settle splits it in two.
import { Inconclusive } from "../diagnostic/errors.js";
import type { Run } from "../rewrite/run.js";
import { type Solver, showConstraint } from "../solver/index.js";
import { isRational } from "../term/literal.js";
import { TermMap } from "../term/table.js";
import type { Term } from "../term/term.js";
import { type Algebra, type Point, type Test, atomsOf, valueAt } from "./algebra.js";

export interface Condition {
  readonly conjuncts: readonly Term[];
  /** The same, for the solver. */
  readonly store: Term;
  /** How many splits led to it. */
  readonly depth: number;
  /** For each test that has been put to it: the answer, or what it becomes if the test is true and if it is false. */
  readonly answers: TermMap<boolean | readonly [Condition, Condition]>;
  sample?: Point;
}

/** A run that splits more often than this is taken to loop on an input. */
const MOST_SPLITS = 300;

export class Conditions {
  /** The `where`. */
  first!: Condition;
  /** Under which the rules and the queries are being evaluated. */
  current!: Condition;
  /** That of the state whose transitions are being made. */
  source!: Condition;
  private readonly known = new TermMap<Condition>();
  /** Whether tests are answered for the sample of the present condition alone. */
  private isPinned = false;
  private wasConsulted = false;

  /** The `solver` takes the inputs for ordinary variables. */
  constructor(
    readonly algebra: Algebra,
    readonly solver: Solver,
    readonly variables: readonly Term[],
    readonly where: Test,
    readonly run: () => Run,
  ) {}

  /** No store can be made before the run has laid out its signature. */
  start(): void {
    this.first = this.current = this.source = this.conditionOf(atomsOf(this.where, "and"), 0);
  }

  enter(condition: Condition, isPinned = false): void {
    // A remembered result may rest on an answer that holds no longer.
    if (this.wasConsulted && (condition !== this.current || isPinned !== this.isPinned)) {
      this.run().forgetMemo();
      this.wasConsulted = false;
    }
    [this.current, this.isPinned] = [condition, isPinned];
  }

  /** Set while one choice of the inputs stands for the present condition. */
  get point(): Point | undefined {
    return this.isPinned ? this.sampleOf(this.current) : undefined;
  }

  /** If both answers are possible, the run's chance picks one, so that a graph follows each. */
  decide(test: Test): boolean {
    if (typeof test === "boolean") return test;
    this.wasConsulted = true;
    if (this.isPinned) return valueAt(test, this.point!) === true;
    const answer = this.answerTo(test);
    if (typeof answer === "boolean") return answer;
    if (this.current.depth >= MOST_SPLITS) {
      const message = `a run has split on its inputs ${MOST_SPLITS} times, last on ${showConstraint(test)}, so it may loop on one`;
      throw new Inconclusive(`${message}; bound that input in its where, or give it a value`, { kind: "work" });
    }
    const isTrue = this.run().chance.flip(1 / 2);
    this.current = answer[isTrue ? 0 : 1];
    return isTrue;
  }

  /** Whether the present condition makes it true, with no split. */
  settles(test: Test): boolean {
    return typeof test === "boolean" || this.isPinned ? this.decide(test) : this.answerTo(test) === true;
  }

  /** Splits until the term has one value. */
  valueOf(term: Term): Term {
    while (!isRational(term)) {
      const value = valueAt(term, this.sampleOf(this.current));
      if (this.decide(this.algebra.compare("==", term, value))) return value;
    }
    return term;
  }

  sampleOf(condition: Condition): Point {
    return (condition.sample ??= this.pointIn(condition.store));
  }

  /** Values that satisfy a consistent store. */
  pointIn(store: Term): Point {
    const values = this.solver.solution(store, this.variables);
    return new Map(this.variables.map((variable, i) => [showConstraint(variable), values[i]]));
  }

  testOf({ conjuncts }: Condition): Test {
    return this.algebra.join("and", conjuncts);
  }

  /** Whether each choice of the inputs that meets the condition meets one of the others. */
  implies(condition: Condition, others: readonly Condition[]): boolean {
    const { algebra, solver } = this;
    return solver.entails(
      condition.store,
      algebra.constraintOf(
        algebra.join(
          "or",
          others.map((each) => this.testOf(each)),
        ),
      ),
    );
  }

  private answerTo(test: Test): boolean | readonly [Condition, Condition] {
    const { current, solver, algebra } = this;
    let answer = current.answers.get(test);
    if (answer === undefined) {
      const opposite = algebra.not(test);
      if (solver.entails(current.store, test)) answer = true;
      else if (solver.entails(current.store, opposite)) answer = false;
      else answer = [this.narrowed(test), this.narrowed(opposite)];
      current.answers.set(test, answer);
    }
    return answer;
  }

  /** A bound replaces the weaker one before it, so that a countdown's condition stays short. */
  private narrowed(test: Test): Condition {
    const { conjuncts, depth } = this.current;
    const kept = conjuncts.filter((each, i) => i < conjuncts.length - 4 || !this.solver.entails(test, each));
    return this.conditionOf([...kept, ...atomsOf(test, "and")], depth + 1);
  }

  private conditionOf(conjuncts: readonly Term[], depth: number): Condition {
    const distinct = [...new Map(conjuncts.map((each) => [showConstraint(each), each])).values()];
    const store = this.algebra.terms.store(distinct);
    if (this.known.get(store) === undefined)
      this.known.set(store, { conjuncts: distinct, store, depth, answers: new TermMap() });
    return this.known.get(store)!;
  }
}
