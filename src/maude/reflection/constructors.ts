// Builds and takes apart the data of theories/meta-level.maude, in a module that may have renamed any of it.
import type { Run } from "../../rewrite/run.js";
import { elementsOf, make } from "../../term/build.js";
import { isInteger, isQid, qidName } from "../../term/literal.js";
import type { Op, Sort } from "../../term/signature.js";
import { argument, type Node, type Term } from "../../term/term.js";
import type { FlatModule } from "../module/flat.js";

/** A term of the meta-level that stands for nothing. The call that it is given to stays unreduced. */
export class InvalidMetaTerm extends Error {}

const PREFIX = "meta-";
const LONGEST_SHOWN = 80;

/** By hook. A string that is cut anew each time is slow to compare and to look up. */
const names = new Map<string, string>();

/** The hook of a term's top symbol without `meta-`, as `eq` or `fmod`. Any other term has the empty name. */
export function constructorOf(term: Term): string {
  const hook = typeof term === "object" ? term.op.attributes.special : undefined;
  if (hook === undefined) return "";
  let name = names.get(hook);
  if (name === undefined) names.set(hook, (name = hook.startsWith(PREFIX) ? hook.slice(PREFIX.length) : ""));
  return name;
}

export class Constructors {
  private readonly ops = new Map<string, Op>();
  private readonly collections = new Map<Sort, Op>();

  constructor(
    readonly run: Run,
    private readonly module: FlatModule,
  ) {}

  op(name: string): Op {
    let op = this.ops.get(name);
    if (op === undefined) this.ops.set(name, (op = this.run.signature.companion(PREFIX + name)));
    return op;
  }

  /** The operator that makes the lists or sets of this sort. For a kind, it is the kind's first. */
  collection(sort: Sort): Op {
    let found = this.collections.get(sort);
    if (found !== undefined) return found;
    const gives = ({ declarations, kind }: Op): boolean =>
      kind.top === sort || declarations.some(({ range }) => range === sort);
    found = this.run.signature.ops.find((op) => op.attributes.assoc && gives(op));
    if (found === undefined) throw new InvalidMetaTerm(`this module has no lists or sets of ${sort.name}`);
    this.collections.set(sort, found);
    return found;
  }

  /** The operator of the list or set that is an argument of a constructor. */
  collectionIn(name: string, index: number): Op {
    return this.collection(this.op(name).declarations[0].domain[index]);
  }

  /** An array stands for the list or set that the constructor takes there. */
  build(name: string, ...args: (Term | readonly Term[])[]): Term {
    const op = this.op(name);
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      if (Array.isArray(arg)) args[i] = this.join(this.collection(op.declarations[0].domain[i]), arg);
    }
    return this.run.program.isConstructor(op) ? make(op, args as Term[]) : this.run.apply(op, args as Term[]);
  }

  join(op: Op, items: readonly Term[]): Term {
    if (items.length < 2) return items[0] ?? op.unit!;
    return this.run.program.isConstructor(op) ? make(op, items) : this.run.apply(op, items);
  }

  /** The elements of the list or set that is an argument of a constructor's term. */
  elements(term: Term, index: number): Term[] {
    const node = term as Node;
    return elementsOf(this.collection(node.op.declarations[0].domain[index]), argument(node, index));
  }

  /** The term, which must have one of these constructors on top. */
  expect(term: Term, what: string, ...names: string[]): Node {
    return names.includes(constructorOf(term)) ? (term as Node) : this.reject(term, what);
  }

  text(term: Term, what = "a quoted identifier"): string {
    return isQid(term) ? qidName(term) : this.reject(term, what);
  }

  natural(term: Term): number {
    return isInteger(term) && term >= 0 ? Number(term) : this.reject(term, "a natural number");
  }

  bound(term: Term): number {
    return typeof term === "object" && term.op.name === "unbounded" ? Infinity : this.natural(term);
  }

  reject(term: Term, what: string): never {
    const text = this.module.print(term, { format: false, kindKnown: true });
    const shown = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN - 3)}...` : text;
    throw new InvalidMetaTerm(`${shown} is not ${what}`);
  }
}
