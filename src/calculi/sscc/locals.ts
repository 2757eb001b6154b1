// Local variables between one state and the next: what is said of those that are over goes, and the others are numbered
// by what is said of them. The variable X with the number 3 is named X'3, which no model can write.
import type { Replacement } from "../../schedule/machine.js";
import { conjunctsOf } from "../../solver/index.js";
import type { Presentation } from "../../system/index.js";
import { argumentsOf, elementsOf, make } from "../../term/build.js";
import { equal, hashOf, scramble } from "../../term/order.js";
import type { Op } from "../../term/signature.js";
import { type Node, type Term, argument, hashText, isLiteral, isOp } from "../../term/term.js";
import { collectionOf } from "../shared/rules.js";
import { remembered } from "../shared/stores.js";
import type { Calculus } from "./calculus.js";
import { canonicalNumbers } from "./numbering.js";
import type { DataSymbols } from "./symbols.js";

/** What a term says of variables. */
interface Usage {
  /** The numbers of the local ones, at each of their occurrences. */
  readonly numbers: number[];
  hasGlobal: boolean;
  /** A hash of all but those numbers. */
  shape: number;
}

interface Conjunct {
  readonly agent: Node;
  readonly term: Term;
  readonly usage: Usage;
}

const LOCAL = /^(.*')(\d+)$/;

const localIn = (term: Node): RegExpExecArray | null =>
  term.op.attributes.special === "variable-name" ? LOCAL.exec(argument(term, 0) as string) : null;

export class Locals implements NonNullable<Presentation["names"]> {
  private readonly usageOf = remembered((term) => {
    const usage: Usage = { numbers: [], hasGlobal: false, shape: 0 };
    this.survey(term, usage);
    return usage;
  });

  private readonly localConjuncts = remembered((store) =>
    conjunctsOf(store).filter((each) => this.usageOf(each).numbers.length > 0),
  );

  readonly erase = remembered((delay) =>
    this.usageOf(delay).numbers.length === 0 ? delay : this.renamed(delay, () => 0),
  );

  constructor(
    private readonly calculus: Calculus,
    private readonly data: DataSymbols,
  ) {}

  collect(elements: readonly Term[]): Replacement[] {
    const { constraints, unfolding, symbols } = this.calculus;
    const registry = elements.find((each) => this.isRegistry(each)) as Node;
    const inUse = this.attribute(registry, this.data.locals);
    if (inUse === symbols.names.unit) return [];
    const used = new Set(this.processesIn(elements).flatMap((each) => this.usageOf(each).numbers));
    const gone = new Map<Node, Set<Term>>();
    for (const group of groupsOf(this.conjunctsIn(elements))) {
      const isOver = group.every(({ usage }) => !usage.hasGlobal && !usage.numbers.some((number) => used.has(number)));
      const store = (): Term => constraints.terms.store(group.map(({ term }) => term));
      if (isOver && unfolding.run.apply(this.data.isDisposable, [store()]) === true) {
        for (const { agent, term } of group) gone.set(agent, (gone.get(agent) ?? new Set<Term>()).add(term));
      } else for (const { usage } of group) for (const number of usage.numbers) used.add(number);
    }
    const replacements = Array.from(gone, ([agent, terms]): Replacement => {
      const kept = conjunctsOf(this.attribute(agent, symbols.store)).filter((each) => !terms.has(each));
      return [agent, this.withAttribute(agent, symbols.store, collectionOf(symbols.conjunction, kept))];
    });
    const numbers = collectionOf(symbols.names, [...used]);
    return equal(numbers, inUse)
      ? replacements
      : [...replacements, [registry, this.withAttribute(registry, this.data.locals, numbers)]];
  }

  renumber(elements: readonly Term[], copiesOf: (element: Term) => number): Replacement[] {
    const { symbols } = this.calculus;
    const processes = this.processesIn(elements).filter((each) => this.usageOf(each).numbers.length > 0);
    const conjuncts = this.conjunctsIn(elements);
    const numbers = canonicalNumbers([
      ...processes.map((each) => ({ ...this.usageOf(each), shape: this.usageOf(each).shape + copiesOf(each) })),
      ...conjuncts.map(({ agent, usage }) => ({ ...usage, shape: usage.shape ^ hashOf(argument(agent, 0)) })),
    ]);
    if ([...numbers].every(([old, number]) => old === number)) return [];
    const rename = (term: Term): Term => this.renamed(term, (old) => numbers.get(old)!);
    const change = (object: Node, op: Op): Node => this.withAttribute(object, op, rename(this.attribute(object, op)));
    const registry = elements.find((each) => this.isRegistry(each)) as Node;
    const inUse = collectionOf(symbols.names, [...numbers.values()]);
    return [
      ...processes.map((each): Replacement => [each, rename(each)]),
      ...Array.from(new Set(conjuncts.map(({ agent }) => agent)), (agent): Replacement => [
        agent,
        change(agent, symbols.store),
      ]),
      [registry, this.withAttribute(change(registry, this.data.races), this.data.locals, inUse)],
    ];
  }

  /** The numbers of the local variables that the stores mention. */
  numbersIn(stores: readonly Term[]): number[] {
    return [...new Set(stores.flatMap(this.localConjuncts).flatMap((each) => this.usageOf(each).numbers))];
  }

  /** With nothing left of each local variable's name but its place among the numbers. */
  anonymous(store: Term, numbers: readonly number[]): Term {
    return this.renamed(store, (old) => numbers.indexOf(old), "'");
  }

  private isRegistry(element: Term): boolean {
    return isOp(element, this.calculus.symbols.object) && argument(element, 0) === this.data.registry.constant;
  }

  private isAgent(element: Term): element is Node {
    const { object, agent } = this.calculus.symbols;
    return isOp(element, object) && argument(element, 1) === agent.constant;
  }

  private processesIn(elements: readonly Term[]): Term[] {
    return elements.filter((each) => !this.isRegistry(each) && !this.isAgent(each));
  }

  private conjunctsIn(elements: readonly Term[]): Conjunct[] {
    return elements.flatMap((agent) =>
      this.isAgent(agent)
        ? this.localConjuncts(this.calculus.states.storeOf(agent)).map((term) => ({
            agent,
            term,
            usage: this.usageOf(term),
          }))
        : [],
    );
  }

  private attribute(object: Node, op: Op): Term {
    return argument(
      elementsOf(this.calculus.symbols.attributes, argument(object, 2)).find((each) => isOp(each, op)) as Node,
      0,
    );
  }

  private withAttribute(object: Node, op: Op, value: Term): Node {
    const { attributes } = this.calculus.symbols;
    const all = elementsOf(attributes, argument(object, 2)).map((each) => (isOp(each, op) ? make(op, [value]) : each));
    return make(object.op, [argument(object, 0), argument(object, 1), make(attributes, all)]) as Node;
  }

  /** The text that a closure has as its second argument mentions no variable with a number. */
  private isText(term: Node, index: number): boolean {
    return index === 1 && (term.op === this.data.closure || term.op === this.data.carried);
  }

  private survey(whole: Term, usage: Usage): void {
    const open = [whole];
    for (let term = open.pop(); term !== undefined; term = open.pop()) {
      const node = isLiteral(term) ? undefined : (term as Node);
      const local = node && localIn(node);
      usage.shape = scramble(usage.shape ^ (local ? hashText(local[1]) : node ? node.op.id : hashOf(term))) + 1;
      if (local) usage.numbers.push(Number(local[2]));
      if (local || node === undefined) continue;
      usage.hasGlobal ||=
        node.op.attributes.special === "variable-name" &&
        !this.calculus.model.inputs?.values.has(argument(node, 0) as string);
      argumentsOf(node).forEach((part, i) => this.isText(node, i) || open.push(part));
    }
  }

  private renamed(term: Term, numberFor: (old: number) => number, stem?: string): Term {
    if (isLiteral(term)) return term;
    const node = term as Node;
    const [local, before] = [localIn(node), argumentsOf(node)];
    const after = local
      ? [(stem ?? local[1]) + numberFor(Number(local[2])), ...before.slice(1)]
      : before.map((part, i) => (this.isText(node, i) ? part : this.renamed(part, numberFor, stem)));
    return after.every((part, i) => part === before[i]) ? term : make(node.op, after);
  }
}

/** The conjuncts that are linked by their local variables. */
function groupsOf(conjuncts: readonly Conjunct[]): Conjunct[][] {
  const holders = new Map<number, Conjunct[]>();
  for (const each of conjuncts)
    for (const number of each.usage.numbers) if (!holders.get(number)?.push(each)) holders.set(number, [each]);
  const placed = new Set<Conjunct>();
  return conjuncts.flatMap((first) => {
    if (placed.has(first)) return [];
    const group = new Set([first]);
    for (const member of group) {
      placed.add(member);
      for (const number of member.usage.numbers) {
        for (const other of holders.get(number) ?? []) group.add(other);
        holders.delete(number);
      }
    }
    return [[...group]];
  });
}
