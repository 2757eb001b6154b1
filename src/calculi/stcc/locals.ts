// Local variables. Under its `local`, X is the variable X'. Once that has run it is X'1, X'2, …, which no model can name.
import type { ConstraintTerms } from "../../builtin/constraint-terms.js";
import { joined } from "../../syntax/limits.js";
import type { ValueSort } from "../../solver/index.js";
import { PairCache } from "../../solver/memory.js";
import { argumentsOf, elementsOf, make } from "../../term/build.js";
import { compare, equal } from "../../term/order.js";
import { type Node, type Term, isNode, isOp } from "../../term/term.js";
import { collectionOf } from "../shared/rules.js";
import { type Symbols, listOf, operandsOf } from "./symbols.js";

export const boundName = (name: string): string => `${name}'`;

/** 0 for any term but a fresh variable. */
function numberOf(term: Node): number {
  return term.op.attributes.special === "variable-name" ? Number(/'(\d+)$/.exec(term.a as string)?.[1] ?? 0) : 0;
}

const numbered = (variable: Node, number: number): Term =>
  make(variable.op, [(variable.a as string).replace(/\d*$/, String(number))]);

export class Locals {
  private readonly numbers = new WeakMap<Node, readonly number[]>();
  /** Runs come back to the same few lists and stores, again and again. */
  private readonly canonicals = new PairCache<Term>(10);
  private readonly opened = new PairCache<Term>(10);
  private anyOpened = false;

  /** `isCertain` says that a process does the same however many copies of it run. */
  constructor(
    private readonly symbols: Symbols,
    private readonly terms: ConstraintTerms,
    private readonly isCertain: (process: Term) => boolean,
  ) {}

  /** The built-in `opened`. */
  open(local: Term, others: Term, store: Term): Term | undefined {
    if (!isOp(local, this.symbols.local)) return undefined;
    this.anyOpened = true;
    let most = 0;
    for (const each of [local, ...operandsOf(others, this.symbols), ...elementsOf(this.symbols.conjunction, store)]) {
      for (const number of this.freshIn(each)) most = Math.max(most, number);
    }
    return this.opened.get(local, most) ?? this.opened.set(local, most, this.bodyWith(local, most + 1));
  }

  private bodyWith(local: Node, number: number): Term {
    const [name, sort, body] = argumentsOf(local);
    const bound = this.terms.variable(boundName(name as string), sort as ValueSort) as Node;
    const fresh = numbered(bound, number);
    const substitute = (term: Term): Term => {
      if (!isNode(term) || term.op.arity === 0) return term;
      if (equal(term, bound)) return fresh;
      if (term.op === local.op && term.a === name && term.b === sort) return term;
      return make(term.op, argumentsOf(term).map(substitute));
    };
    return substitute(body);
  }

  /** The built-in `canonical`, on a list of processes. */
  canonicalList(list: Term): Term {
    return this.canonicals.get(list, 0) ?? this.canonicals.set(list, 0, this.arrangedList(list));
  }

  /** The built-in `canonical`, on a store. */
  canonicalStore(store: Term): Term {
    if (!this.anyOpened) return store;
    return this.canonicals.get(store, 1) ?? this.canonicals.set(store, 1, this.arrangedStore(store));
  }

  private arrangedList(list: Term): Term {
    const { symbols } = this;
    const distinct = (all: Term[]): Term[] =>
      all.sort(compare).filter((each, i) => i === 0 || !equal(each, all[i - 1]) || !this.isCertain(each));
    const processes = distinct(operandsOf(list, symbols));
    if (!this.anyOpened) return listOf(processes, symbols);
    const group = (members: Term[]): Term => joined(members, (a, b) => make(symbols.parallel, [a, b]));
    return listOf(
      this.renumbered(processes, group, distinct).flatMap((each) => operandsOf(each, symbols)),
      symbols,
    );
  }

  private arrangedStore(store: Term): Term {
    const join = (conjuncts: Term[]): Term => collectionOf(this.symbols.conjunction, conjuncts);
    return join(this.renumbered(elementsOf(this.symbols.conjunction, store), join, (groups) => groups.sort(compare)));
  }

  /**
   * Elements that share variables are joined into a group. Each group is numbered in the order of its elements'
   * shapes, and the groups then in the order that `arrange` gives. So the numbers stay as few as the variables.
   */
  private renumbered(elements: Term[], join: (group: Term[]) => Term, arrange: (groups: Term[]) => Term[]): Term[] {
    const result = elements.filter((each) => this.freshIn(each).length === 0);
    const groups = this.groupsOf(elements.filter((each) => this.freshIn(each).length > 0)).map((group) => {
      const shapes = group.map((element) => ({ element, shape: this.renumber(element, () => 0) }));
      const ordered = shapes.sort((a, b) => compare(a.shape, b.shape)).map(({ element }) => element);
      const order = [...new Set(ordered.flatMap((element) => this.freshIn(element)))];
      const numbers = new Map(order.map((number, i) => [number, i + 1]));
      return this.renumber(join(ordered), (number) => numbers.get(number)!);
    });
    let used = 0;
    for (const group of arrange(groups)) {
      result.push(this.renumber(group, (number) => used + number));
      used += this.freshIn(group).length;
    }
    return result;
  }

  private groupsOf(elements: readonly Term[]): Term[][] {
    const holders = new Map<number, number[]>();
    elements.forEach((element, i) => {
      for (const number of this.freshIn(element)) {
        if (!holders.has(number)) holders.set(number, []);
        holders.get(number)!.push(i);
      }
    });
    const grouped = new Set<number>();
    return elements.flatMap((_, first) => {
      if (grouped.has(first)) return [];
      const members = new Set([first]);
      for (const i of members) {
        grouped.add(i);
        for (const number of this.freshIn(elements[i])) for (const other of holders.get(number)!) members.add(other);
      }
      return [[...members].map((i) => elements[i])];
    });
  }

  /** The numbers of its fresh variables, in the order in which they first occur. */
  private freshIn(term: Term): readonly number[] {
    if (!isNode(term) || term.op.arity === 0) return [];
    let found = this.numbers.get(term);
    if (found === undefined) {
      const own = numberOf(term);
      found = own > 0 ? [own] : [...new Set(argumentsOf(term).flatMap((each) => this.freshIn(each)))];
      this.numbers.set(term, found);
    }
    return found;
  }

  private renumber(term: Term, to: (number: number) => number): Term {
    if (!isNode(term) || this.freshIn(term).length === 0) return term;
    if (numberOf(term) > 0) return numbered(term, to(numberOf(term)));
    const args = argumentsOf(term).map((each) => this.renumber(each, to));
    return make(term.op, args);
  }
}
