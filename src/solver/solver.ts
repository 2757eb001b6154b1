import { Inconclusive, InputError } from "../diagnostic/errors.js";
import type { Term } from "../term/term.js";
import { Decider } from "./decide.js";
import { Explainer } from "./explain.js";
import { type Formula, Formulas, NotAConstraint } from "./formula.js";
import { PairCache } from "./memory.js";
import { variablesOf, Undecided } from "./query.js";
import { Session } from "./session.js";
import { additions, factsOf, Slicer } from "./slices.js";
import { unorderedConjunctsOf } from "./syntax.js";
import { showConstraint } from "./show.js";
import { type Tree } from "./projection.js";

export interface SolverOptions {
  /** The work allowed for one check, in Z3's own units (`rlimit`), which are the same on every machine. */
  readonly limit?: number;
  readonly slices?: boolean;
  /** Called often during a check. It throws `Inconclusive` to stop it. */
  readonly poll?: () => void;
  /** Hears of the variables of each new constraint. It throws to refuse one. */
  readonly onVariable?: (variable: Term) => void;
}

export interface SomeValue {
  readonly value: Term | undefined;
  readonly isOnly: boolean;
}

const DEFAULT_LIMIT = 5_000_000;
/** Z3 takes the limit in 32 bits. */
const HIGHEST_LIMIT = 4_000_000_000;

/**
 * Answers questions about stores, and remembers the answers. It is synchronous, and throws `Inconclusive` where Z3
 * cannot decide. Its caches hold terms, so it should not outlive the models that it serves.
 */
export class Solver {
  readonly statistics: Session["statistics"];
  private readonly formulas: Formulas;
  private readonly session: Session;
  private readonly slicer: Slicer;
  private readonly decider: Decider;
  private readonly explainer: Explainer;
  private readonly entailments = new PairCache<boolean>(13);
  private readonly consistencies = new PairCache<boolean>(12);
  private readonly sizes = new PairCache<number>(12);
  private readonly onlyValues = new PairCache<{ value: Term | undefined }>(10);
  private readonly someValues = new PairCache<SomeValue>(10);

  constructor(readonly options: SolverOptions = {}) {
    const { limit = DEFAULT_LIMIT, slices = true, poll = () => {}, onVariable } = options;
    this.formulas = new Formulas(onVariable);
    if (!(Number.isInteger(limit) && limit >= 1 && limit <= HIGHEST_LIMIT)) {
      throw new InputError(`--solver-limit must be a whole number from 1 to ${HIGHEST_LIMIT}, not ${limit}`);
    }
    const session = (this.session = new Session(limit, poll));
    this.statistics = session.statistics;
    this.slicer = new Slicer(this.formulas, slices);
    this.decider = new Decider(session);
    this.explainer = new Explainer(session);
  }

  isConstraint(store: Term): boolean {
    return unorderedConjunctsOf(store).every((each) => this.formulas.of(each)?.sort === "Bool");
  }

  /** The goal may be a store too. */
  entails(store: Term, goal: Term): boolean {
    return (
      this.entailments.get(store, goal) ??
      this.entailments.set(store, goal, this.decider.follows(this.slicer.of(store), this.conjuncts(goal)))
    );
  }

  /** Whether the stores, taken together, entail the goal. */
  pooledEntails(stores: readonly Term[], goal: Term): boolean {
    return this.decider.follows(this.slicer.pool(stores), this.conjuncts(goal));
  }

  satisfiable(store: Term): boolean {
    return (
      this.consistencies.get(store, 0) ??
      this.consistencies.set(store, 0, this.decider.contradiction(this.slicer.of(store)) === undefined)
    );
  }

  /** Whether the store says nothing but what is always true. */
  valid(store: Term): boolean {
    return this.entails(true, store);
  }

  equivalent(left: Term, right: Term): boolean {
    return this.entails(left, right) && this.entails(right, left);
  }

  /** The rational or Boolean that the store forces on a term. An inconsistent store gives none. */
  uniqueValue(store: Term, term: Term): Term | undefined {
    const known = this.onlyValues.get(store, term);
    if (known !== undefined) return known.value;
    const expression = this.formulas.of(term);
    if (expression === undefined) throw new NotAConstraint(term);
    const value = this.satisfiable(store) ? this.explainer.forcedValue(this.slicer.of(store), expression) : undefined;
    return this.onlyValues.set(store, term, { value }).value;
  }

  /**
   * A value that the store allows for a term, and whether it allows no other. The value is left out if it is
   * irrational. An inconsistent store allows none.
   */
  someValue(store: Term, term: Term): SomeValue | undefined {
    if (!this.satisfiable(store)) return undefined;
    const known = this.someValues.get(store, term);
    if (known !== undefined) return known;
    const { value, isOnly } = this.explainer.someValue(this.slicer.of(store), this.formulas.of(term)!);
    return this.someValues.set(store, term, { value: value.kind === "exact" ? value.value : undefined, isOnly });
  }

  /** The variables of a constraint or an expression. */
  variablesOf(term: Term): Term[] {
    return this.formulas.of(term)!.variables.map((each) => each.term);
  }

  /** The atoms and connectives of a store, with one `and` between each two conjuncts. Z3 is not asked. */
  size(store: Term): number {
    const known = this.sizes.get(store, 0);
    if (known !== undefined) return known;
    const { size, conjuncts } = this.slicer.of(store);
    return this.sizes.set(store, 0, Math.max(1, size + conjuncts.size - 1));
  }

  /** Keys for the variables that a query about this constraint, store or expression depends on. */
  linksOf(term: Term): string[] {
    return unorderedConjunctsOf(term).flatMap((each) => this.formulas.of(each)?.links ?? []);
  }

  /**
   * When a store grows from `before` to `after`, what it says of a term can change only if one of the term's links is
   * among these. Undefined if it can change for any term.
   */
  affected(before: Term, after: Term): string[] | undefined {
    const added = this.slicer.apart ? additions(after, before) : undefined;
    try {
      if (added === undefined || !this.satisfiable(after)) return undefined;
    } catch (error) {
      if (error instanceof Undecided || error instanceof NotAConstraint) return undefined;
      throw error;
    }
    const slices = this.slicer.of(after);
    const touched = new Set(added.flatMap((each) => slices.touchedBy(this.formulas.constraint(each))));
    return [...new Set(factsOf([...touched]).flatMap(({ links }) => links))];
  }

  /** A minimal set of conjuncts that cannot hold together; undefined for a consistent store. */
  unsatCore(store: Term): Term[] | undefined {
    if (this.satisfiable(store)) return undefined;
    return this.explainer.minimal(this.decider.contradiction(this.slicer.pool([store])));
  }

  /** A minimal set of conjuncts that entail the goal; undefined if the store does not. */
  entailingConjuncts(store: Term, goal: Term): Term[] | undefined {
    return this.explainer.minimal(this.decider.refutation(this.slicer.pool([store]), this.formulas.constraint(goal)));
  }

  /** Values, by the names of the variables, that satisfy the store and break the goal; undefined if there are none. */
  witness(store: Term, goal: Term): Record<string, string> | undefined {
    if (this.entails(store, goal)) return undefined;
    return this.explainer.witness(this.slicer.pool([store]), this.formulas.constraint(goal));
  }

  /** The values of the `kept` variables, among those that meet `within`, for which the store does not entail the goal. */
  project(store: Term, goal: Term, kept: readonly Term[], within: Term): Tree[] {
    const goals = unorderedConjunctsOf(goal);
    if (goals.length !== 1) return goals.flatMap((each) => this.project(store, each, kept, within));
    const facts = [...this.conjuncts(store), this.formulas.constraint(within)];
    const unknowns = kept.map((each) => this.formulas.of(each)!.variables[0]);
    const regions = this.session.project({ facts, goal: this.formulas.constraint(goal) }, unknowns);
    if (regions !== undefined) return regions;
    const question = `{${unorderedConjunctsOf(store).map(showConstraint).join(", ").slice(0, 2000)}} entails ${showConstraint(goal)}`;
    throw new Inconclusive(
      `Z3 could not find the inputs for which ${question}; bound them in the where, or give them values`,
      { kind: "solver" },
    );
  }

  /** Rationals and Booleans for these variables, with which a consistent store can hold. */
  solution(store: Term, variables: readonly Term[]): Term[] {
    const query = { facts: this.conjuncts(store) };
    const [keys, values] = [variablesOf(query).map(({ key }) => key), this.session.findModel(query)];
    return variables.map((variable) => {
      const [{ key, sort }] = this.formulas.of(variable)!.variables;
      const found = values[keys.indexOf(key)] ?? { kind: "exact", value: sort === "Bool" ? false : 0 };
      if (found.kind === "exact") return found.value;
      throw new Inconclusive(
        `Z3 found only an irrational value for ${showConstraint(variable)}, about ${found.digits}`,
        { kind: "solver" },
      );
    });
  }

  private conjuncts(store: Term): Formula[] {
    return unorderedConjunctsOf(store).map((each) => this.formulas.constraint(each));
  }
}
