import { type Literal, literal, type Pattern } from "../../term/pattern.js";
import { type Attributes, type Kind, type Op, type Signature, type Sort, isSubsort } from "../../term/signature.js";
import type { Term } from "../../term/term.js";
import { layOutIdentity } from "../../theory/layout.js";
import type { Bubble } from "./bubbles.js";
import { piecesOf } from "./names.js";

/** Above every precedence. */
export const ANY = 127;
/** What an argument in prefix form accepts, so that a comma operator of higher precedence needs parentheses there. */
export const PREFIX_GATHER = 95;

/** An operator that exists at every kind. Its polymorphic places have no sort. */
export interface Polymorph {
  readonly name: string;
  readonly domain: readonly (Sort | undefined)[];
  readonly range: Sort | undefined;
  readonly ctor: boolean;
  readonly attributes: Attributes;
  /** The element, in the signature that declares it. Its module's theory puts it among the `attributes`. */
  readonly identity?: { readonly written: () => Pattern | undefined; readonly side: "both" | "left" | "right" };
}

/** How an operator is written. */
export interface Notation {
  /** Its tokens, with `_` for each argument; undefined if it has only the prefix form. */
  readonly pieces: readonly string[] | undefined;
  readonly precedence: number;
  /** For each argument, the highest precedence that it may have without parentheses. */
  readonly gather: readonly number[];
}

/** All that a module lets a term mention: its signature, and what is declared there only when it is used. */
export class Vocabulary {
  readonly variables = new Map<string, Sort>();
  readonly polymorphs: Polymorph[] = [];
  /** The names of `true`, `false` and `0`, which a renaming may change. */
  readonly namedLiterals = new Map<string, { readonly value: boolean | 0; readonly sort: Sort }>();
  /** All of those, where a module has two copies of their sort. */
  readonly allNamedLiterals: { readonly name: string; readonly value: boolean | 0; readonly sort: Sort }[] = [];
  /** The kinds that have a class of literals which another kind has too, as NAT and a renamed copy of it do. */
  readonly sharingLiterals = new Set<Kind>();
  readonly bubbles: Bubble[] = [];
  /** Maude 3.2 prints no space after a mixfix comma. The versions that have omods do, and so do modules that use one. */
  spacesCommas = false;
  readonly smtSorts: { integer?: Sort; real?: Sort } = {};
  /** The operators that were declared on demand, with the polymorph if they are an instance of one. */
  readonly derived = new Map<Op, Polymorph | undefined>();
  private readonly instances = new Map<Polymorph, Map<Kind, Op>>();
  private readonly notations = new Map<Op | Polymorph, Notation>();

  constructor(readonly signature: Signature) {}

  instance(polymorph: Polymorph, kind: Kind): Op {
    const instances = this.instances.get(polymorph) ?? new Map<Kind, Op>();
    this.instances.set(polymorph, instances);
    let op = instances.get(kind);
    if (op === undefined) {
      const { name, ctor, attributes } = polymorph;
      const declare = (sort: Sort): Op => {
        const domain = polymorph.domain.map((each) => each ?? sort);
        return this.signature.declare(name, { domain, range: polymorph.range ?? sort, ctor }, { ...attributes });
      };
      const before = this.signature.ops.length;
      op = declare(kind.top);
      // A conditional has every sort that both its branches have.
      if (attributes.special === "if" || attributes.special === "branch-with") kind.sorts.forEach(declare);
      if (this.signature.isLaidOut) layOutIdentity(op);
      instances.set(kind, op);
      if (op.id >= before) this.derived.set(op, polymorph);
    }
    return op;
  }

  sortTest(sort: Sort): Op {
    const { precedence, limit } = this.sortTestBinding(sort.kind);
    const gather = limit === ANY ? (["&"] as const) : undefined;
    const attributes = { special: "sort-test", testedSort: sort, precedence, gather };
    return this.derive(`_:: ${sort.name}`, this.signature.literals.boolean!, [sort.kind.top], attributes);
  }

  /**
   * In Maude, `t :: S` has the precedence 0 and takes any `t`. In the kind of the Booleans that would make
   * `not B :: S` ambiguous, so there it binds as `==` does.
   */
  sortTestBinding(kind: Kind): { precedence: number; limit: number } {
    const isBoolean = kind === this.signature.literals.boolean!.kind;
    return isBoolean ? { precedence: 51, limit: 51 } : { precedence: 0, limit: ANY };
  }

  /** A literal that says its kind, if its value alone does not. */
  literal(value: Term, kind: Kind): Literal {
    return this.sharingLiterals.has(kind) ? { kind: "literal", value, home: kind } : literal(value);
  }

  smtNumber(text: string, sort: Sort): Op {
    return this.derive(text, sort, [], { special: "smt-number" });
  }

  /** An operator that no text can mention by its name. */
  derive(name: string, range: Sort, domain: Sort[], attributes: Attributes): Op {
    const known = this.signature.opsNamed(name).find((op) => op.kind === range.kind && op.arity === domain.length);
    if (known !== undefined) return known;
    const op = this.signature.declare(name, { domain, range }, attributes);
    this.derived.set(op, undefined);
    return op;
  }

  /** A sort by its name, or a kind by the names of any of its sorts: `[A,B]`. */
  type(name: string): Sort | undefined {
    if (!name.startsWith("[") || !name.endsWith("]")) return this.signature.sort(name);
    const kinds = splitAtCommas(name.slice(1, -1)).map((each) => this.signature.sort(each)?.kind);
    return kinds.every((kind) => kind === kinds[0]) ? kinds[0]?.top : undefined;
  }

  notation(operator: Op | Polymorph): Notation {
    let notation = this.notations.get(operator);
    if (notation === undefined) this.notations.set(operator, (notation = notationOf(operator)));
    return notation;
  }
}

export function splitAtCommas(text: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const character of text) {
    depth += character === "{" ? 1 : character === "}" ? -1 : 0;
    if (character === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += character;
  }
  return parts;
}

const PREFIX_ONLY: Notation = { pieces: undefined, precedence: 0, gather: [] };

/** The defaults are those of section 3.9 of Maude's manual. */
function notationOf(operator: Op | Polymorph): Notation {
  const { name, attributes } = operator;
  const arity = "arity" in operator ? operator.arity : operator.domain.length;
  const pieces = attributes.testedSort ? ["_", "::", attributes.testedSort.name] : piecesOf(name);
  if (pieces.length === 1) return PREFIX_ONLY;
  const holes: number[] = [];
  for (let i = pieces.indexOf("_"); i >= 0; i = pieces.indexOf("_", i + 1)) holes.push(i);
  if (holes.length !== arity) return PREFIX_ONLY;
  if (arity === 0) return { pieces, precedence: 0, gather: [] };
  const last = pieces.length - 1;
  const leftBare = pieces[0] === "_";
  const rightBare = pieces[last] === "_";
  const precedence = attributes.precedence ?? (leftBare || rightBare ? (arity === 1 ? 15 : 41) : 0);
  const limits = { e: Math.max(precedence - 1, 0), E: precedence, "&": ANY };
  if (attributes.gather?.length === arity)
    return { pieces, precedence, gather: attributes.gather.map((letter) => limits[letter]) };
  const gather = holes.map((i) =>
    i === 0 || i === last || pieces[i - 1] === "_" || pieces[i + 1] === "_" ? precedence : ANY,
  );
  if (arity >= 2 && leftBare && rightBare && precedence > 0) {
    if (attributes.assoc) gather[0] = limits.e;
    else if (
      "arity" in operator &&
      [0, arity - 1].every((i) => operator.declarations[0].domain[i].kind === operator.kind)
    ) {
      const [left, right] = [nestsAt(operator, 0), nestsAt(operator, arity - 1)];
      if (left !== right) gather[left ? arity - 1 : 0] = limits.e;
    }
  }
  return { pieces, precedence, gather };
}

/** Whether the sorts let a term of this operator be that argument of another. */
function nestsAt({ declarations }: Op, index: number): boolean {
  return declarations.some(({ range }) => declarations.some(({ domain }) => isSubsort(range, domain[index])));
}
