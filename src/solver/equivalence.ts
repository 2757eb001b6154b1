// Sorts stores into classes of logical equivalence, without comparing each with all the others. A decision tree asks a
// store questions that have told earlier stores apart, and the store is compared with the one at its leaf.
import { equal, scramble } from "../term/order.js";
import { TermMap, TermTable } from "../term/table.js";
import type { Term } from "../term/term.js";
import type { Solver } from "./solver.js";
import { unorderedConjunctsOf } from "./syntax.js";

/** Equivalent stores give the same answer. */
interface Question {
  /** The variables that it is about. */
  readonly subject: string;
  answer(store: Term): Term;
}

/** A leaf, until a store arrives that is not equivalent to its own. */
interface Branch {
  /** The number of the store that stands for the class. */
  readonly store: number;
  fork?: { readonly question: Question; readonly branches: TermMap<Branch> };
}

/**
 * `X == 1`, `X == 2` and so on are told apart one at a time by what they entail, and all at once by the value of `X`.
 * That takes Z3 longer, so it is asked only after this many questions about the same variables.
 */
const QUESTIONS_BEFORE_VALUES = 2;

export class Equivalences {
  private readonly stores = new TermTable();
  private readonly classes: number[] = [];
  private readonly unsorted: number[] = [];
  private root: Branch | undefined;
  private inconsistent: number | undefined;

  constructor(
    private readonly solver: Solver,
    private readonly poll: () => void,
  ) {}

  /** The same number for the same conjuncts. Z3 is not asked. */
  numberOf(store: Term): number {
    const { size } = this.stores;
    const number = this.stores.intern(store);
    if (number === size) this.unsorted.push(number);
    return number;
  }

  storeAt(number: number): Term {
    return this.stores.termAt(number);
  }

  /** The same number for equivalent stores. Number all the stores first, so that the tree is balanced. */
  classOf(number: number): number {
    const { unsorted, classes } = this;
    if (classes[number] !== undefined) return classes[number];
    // `X > 1`, `X > 2` and so on would make a path of the tree, if they came in order.
    unsorted.sort((a, b) => scramble(a) - scramble(b));
    for (; unsorted.length > 0; unsorted.pop()) classes[unsorted.at(-1)!] = this.place(unsorted.at(-1)!);
    return classes[number];
  }

  private place(number: number): number {
    this.poll();
    const store = this.storeAt(number);
    if (!this.solver.satisfiable(store)) return (this.inconsistent ??= number);
    if (this.root === undefined) return (this.root = { store: number }).store;
    const asked: Question[] = [];
    for (let branch = this.root; ;) {
      if (branch.fork === undefined) {
        const other = this.storeAt(branch.store);
        const question = this.questionBetween(store, other, asked);
        if (question === undefined) return branch.store;
        const branches = new TermMap<Branch>();
        branches.set(question.answer(other), { store: branch.store });
        branch.fork = { question, branches };
      }
      asked.push(branch.fork.question);
      const answer = branch.fork.question.answer(store);
      const next = branch.fork.branches.get(answer);
      if (next === undefined) {
        branch.fork.branches.set(answer, { store: number });
        return number;
      }
      branch = next;
    }
  }

  /** Undefined if the stores are equivalent. */
  private questionBetween(one: Term, other: Term, asked: readonly Question[]): Question | undefined {
    const { solver } = this;
    const conjunct = this.beyond(one, other) ?? this.beyond(other, one);
    if (conjunct === undefined) return undefined;
    const subject = solver.linksOf(conjunct).sort().join();
    const isRepeated = asked.filter((each) => each.subject === subject).length >= QUESTIONS_BEFORE_VALUES;
    for (const variable of isRepeated ? solver.variablesOf(conjunct) : []) {
      const answer = (store: Term): Term => {
        const { value, isOnly } = solver.someValue(store, variable)!;
        return isOnly && value !== undefined ? value : "none";
      };
      if (!equal(answer(one), answer(other))) return { subject, answer };
    }
    return { subject, answer: (store) => solver.entails(store, conjunct) };
  }

  /** A conjunct of the first store that the second does not entail. */
  private beyond(store: Term, other: Term): Term | undefined {
    const shared = new TermTable();
    for (const conjunct of unorderedConjunctsOf(other)) shared.intern(conjunct);
    return unorderedConjunctsOf(store).find((each) => shared.find(each) < 0 && !this.solver.entails(other, each));
  }
}
