import { InputError } from "../diagnostic/errors.js";
import type { Pattern } from "./pattern.js";
import { Node, type Term, hashText } from "./term.js";

const IMPORT_HINT = "Import the built-in module that declares the hook.";

const NOTHING: readonly never[] = [];

/** Maude has met these names, in this order, before it reads a user's file. */
const EARLY_NAMES = "EABCIJNMKZQRXYLSPDVUHTOF";

const rankIn = <Key>(ranks: Map<Key, number>, key: Key): number =>
  ranks.get(key) ?? ranks.set(key, ranks.size).size - 1;

export class Sort {
  kind!: Kind;
  /** `below[s.id]` is 1 when `s` is this sort or a subsort of it. No sort has the id 0. */
  below!: Uint8Array;
  /** The direct supersorts and subsorts. */
  readonly parents: Sort[] = [];
  readonly children: Sort[] = [];
  private variableOp: Op | undefined = undefined;

  constructor(
    readonly signature: Signature,
    readonly name: string,
    readonly id: number,
  ) {}

  /** The operator of this sort's variables: see variable.ts. */
  get variables(): Op {
    if (this.variableOp !== undefined) return this.variableOp;
    const op = new Op(this.signature, `<variable of ${this.name}>`, 2 ** 23 + this.id, 0, {}, "free", true);
    op.declarations = [{ domain: [], range: this }];
    return (this.variableOp = op);
  }

  get isKind(): boolean {
    return this.kind.top === this;
  }
}

/** A connected component of the subsort order. */
export interface Kind {
  readonly id: number;
  /** Supersorts come before their subsorts. `top` is not among them. */
  readonly sorts: readonly Sort[];
  readonly maximal: readonly Sort[];
  /** The kind as a sort, `[S]`: it also holds the terms that have no sort. */
  readonly top: Sort;
  /** The signature's, unless the kind has a second copy of a built-in sort. */
  literals: LiteralSorts;
  /** Whether memberships can bear on the sort of a term of this kind. This and the next are part of the layout. */
  isRefined: boolean;
  /** The sorts that memberships can give its literal values. */
  literalRefinements: readonly Sort[] | undefined;
}

export const isSubsort = (lower: Sort, upper: Sort): boolean => upper.below[lower.id] === 1;

export interface Declaration {
  readonly domain: readonly Sort[];
  readonly range: Sort;
  readonly ctor?: boolean;
}

/** What all the overloadings of an operator within one kind share. */
export interface Attributes {
  assoc?: boolean;
  comm?: boolean;
  idem?: boolean;
  /** May be set after `declare`, as it is a term over the same signature. */
  identity?: { readonly element: Pattern; readonly side: "both" | "left" | "right" };
  iter?: boolean;
  memo?: boolean;
  /** Argument numbers from 1, with 0 for the equations at the top. */
  strategy?: readonly number[];
  /** Argument numbers from 1 under which no rule applies. */
  frozen?: readonly number[];
  /** The name of the built-in that computes this operator. */
  special?: string;
  /** The terms that the built-in computes with. */
  hookTerms?: () => readonly Pattern[];
  /** For the special `sort-test`: the sort that it tests. */
  testedSort?: Sort;
  /** Maude's `config`, `object` and `msg`. */
  role?: "config" | "object" | "msg";
  precedence?: number;
  gather?: readonly ("e" | "E" | "&")[];
  format?: readonly string[];
}

/** How the arguments of an operator are stored: one by one, as a sequence (assoc), or as a bag (assoc comm). */
export type Shape = "free" | "sequence" | "bag" | "literal";

/** An operator, with all its overloadings within one kind. */
export class Op {
  declarations: readonly Declaration[] = NOTHING;
  readonly shape: Shape;
  /** The place in the order of terms: by arity, then by declaration, as in Maude. */
  readonly rank: number;
  /** The one node of a constant. */
  constant: Node | undefined = undefined;
  /** The identity element. This and the fields below are set by `layOut`. */
  unit: Term | undefined = undefined;
  /** Whether equal arguments count once. */
  idempotent: boolean;
  /** In an idempotent bag, only the elements of these sorts count once. */
  idempotentOn: readonly Sort[] = NOTHING;
  /** The group that holds this operator's terms in a bag. */
  slot = 0;
  /** The argument by which a bag finds this operator's terms, or -1. */
  keyIndex = -1;
  /** Whether the key is the first argument of that argument instead. */
  keyInside = false;
  /** For a bag operator: the number of groups. */
  slotCount = 1;
  /** What `asBag` last made of a single element. */
  lastSingleton: { readonly element: Term; readonly bag: Node } | undefined = undefined;
  /** Whether the identity has arguments, so that `===` does not recognise it. */
  compoundUnit = false;
  /** Whether an associative operator's identity vanishes on one side only. */
  oneSided = false;
  /** The sorts that memberships can give this operator's terms. */
  refinements: readonly Sort[] | undefined = undefined;
  /** What `boundFor` has answered. */
  bounds: Map<Sort, Sort | null> | undefined = undefined;

  constructor(
    readonly signature: Signature,
    /** With its underscores, as declared: `_+_`, `<_:_|_>`, `store :_`. */
    readonly name: string,
    readonly id: number,
    readonly arity: number,
    readonly attributes: Attributes,
    shape?: Shape,
    readonly isVariable = false,
    /** Depends on the name alone, so that hashes agree between threads and machines. */
    readonly hash = (hashText(name) + arity) | 0,
  ) {
    this.shape = shape ?? (attributes.assoc ? (attributes.comm ? "bag" : "sequence") : "free");
    this.rank = arity * 2 ** 24 + id;
    this.idempotent = attributes.idem === true;
    if (arity === 0 && this.shape === "free" && !isVariable)
      this.constant = new Node(this, 0, undefined, undefined, undefined);
  }

  get kind(): Kind {
    return this.declarations[0].range.kind;
  }
}

/** The sorts of literal values. A signature has those whose built-in modules it imports. */
export interface LiteralSorts {
  boolean?: Sort;
  zero?: Sort;
  positive?: Sort;
  negative?: Sort;
  positiveRational?: Sort;
  negativeRational?: Sort;
  finiteFloat?: Sort;
  float?: Sort;
  character?: Sort;
  string?: Sort;
  qid?: Sort;
  /** A lower sort for some quoted identifiers, as the meta-level has. */
  refineQid?: (name: string) => Sort | undefined;
}

/**
 * Sorts and operators, built in this order: `addSort` and `addSubsort`, `closeSorts`, then `declare`.
 * `layOut` then fixes how terms are stored, and any number of programs can use it. Operators may still be declared
 * afterwards, as instances of polymorphs are.
 */
export class Signature {
  /** By id, with the kinds' own sorts at the end. Entry 0 is a placeholder. */
  readonly sorts: Sort[] = [new Sort(this, "", 0)];
  readonly kinds: Kind[] = [];
  readonly ops: Op[] = [];
  /** Those with the role of an object. */
  readonly objectOps: Op[] = [];
  readonly literals: LiteralSorts = {};
  isLaidOut = false;
  private readonly sortsByName = new Map<string, Sort>();
  private readonly opsByName = new Map<string, Op[]>();
  private readonly companions = new Map<string, Op>();
  private readonly variableRanks = new Map<Sort, number>();
  private readonly nameRanks = new Map<string, number>();

  /** As a `Sorting`, a signature gives the sorts that its declarations do. */
  get signature(): Signature {
    return this;
  }

  addSort(name: string): Sort {
    let sort = this.sortsByName.get(name);
    if (sort === undefined) {
      sort = new Sort(this, name, this.sorts.length);
      this.sorts.push(sort);
      this.sortsByName.set(name, sort);
    }
    return sort;
  }

  /** Returns false, and adds nothing, if it would close a cycle. */
  addSubsort(lower: Sort, upper: Sort): boolean {
    if (upper === lower || (lower.children.length > 0 && ancestors(upper).has(lower))) return false;
    if (lower.parents.includes(upper)) return true;
    lower.parents.push(upper);
    upper.children.push(lower);
    return true;
  }

  closeSorts(): void {
    const declared = this.sorts.slice(1);
    const groups = components(declared);
    const count = this.sorts.length + groups.length;
    // One buffer is much quicker to make than one for each sort.
    const table = new ArrayBuffer(count * count);
    const rowOf = ({ id }: Sort): Uint8Array => new Uint8Array(table, id * count, count);
    this.sorts.forEach((sort) => (sort.below = rowOf(sort)));
    const heights = this.sorts.map((sort) => (sort.id === 0 ? 0 : markAbove(sort, sort.id)));
    for (const members of groups) {
      const maximal = members.filter((sort) => sort.parents.length === 0);
      const top = new Sort(this, `[${maximal.map((sort) => sort.name).join(",")}]`, this.sorts.length);
      const sorts = members.length > 1 ? members.sort((a, b) => heights[a.id] - heights[b.id] || a.id - b.id) : members;
      const kind: Kind = {
        id: this.kinds.length,
        sorts,
        maximal,
        top,
        literals: this.literals,
        isRefined: false,
        literalRefinements: undefined,
      };
      const below = (top.below = rowOf(top));
      top.kind = kind;
      below[top.id] = 1;
      for (let i = 0; i < sorts.length; i++) {
        sorts[i].kind = kind;
        below[sorts[i].id] = 1;
      }
      this.sorts.push(top);
      this.kinds.push(kind);
    }
  }

  /** Adds a declaration to the operator of that name and those kinds. The first declaration gives the attributes. */
  declare(name: string, declaration: Declaration, attributes: Attributes = {}): Op {
    const known = this.find(name, declaration.domain, declaration.range);
    if (known !== undefined) {
      // A list that is pushed to takes room for many more, and most have one element.
      known.declarations = known.declarations.concat(declaration);
      return known;
    }
    return this.add(name, declaration, attributes);
  }

  /** As `declare`, for an operator that is known to be new. `hash` is the one that it has in another signature. */
  add(name: string, declaration: Declaration, attributes: Attributes, hash?: number): Op {
    const op = new Op(this, name, this.ops.length, declaration.domain.length, attributes, undefined, false, hash);
    const namesakes = this.opsByName.get(name);
    op.declarations = [declaration];
    this.ops.push(op);
    this.opsByName.set(name, namesakes === undefined ? [op] : namesakes.concat(op));
    if (attributes.role === "object") this.objectOps.push(op);
    return op;
  }

  /** The operator of that name with those kinds of arguments and result. */
  find(name: string, domain: readonly Sort[], range: Sort): Op | undefined {
    const namesakes = this.opsNamed(name);
    for (let i = 0; i < namesakes.length; i++) {
      const other = namesakes[i].declarations[0];
      if (other.range.kind !== range.kind || other.domain.length !== domain.length) continue;
      let place = 0;
      while (place < domain.length && other.domain[place].kind === domain[place].kind) place++;
      if (place === domain.length) return namesakes[i];
    }
    return undefined;
  }

  /**
   * As in Maude, written variables are ordered by when their sort was first met, and then by when their name was.
   * Fresh ones, named `#…`, come last.
   */
  rankOfVariable(name: string, sort: Sort): number {
    if (name.startsWith("#")) return 2 ** 22 + sort.id;
    return rankIn(this.variableRanks, sort) + this.rankOfName(name) / 2 ** 26;
  }

  /** The first call for a name fixes its place. */
  rankOfName(name: string): number {
    const early = name.length === 1 ? EARLY_NAMES.indexOf(name) : -1;
    return early >= 0 ? early : EARLY_NAMES.length + rankIn(this.nameRanks, name);
  }

  sort(name: string): Sort | undefined {
    return this.sortsByName.get(name);
  }

  opsNamed(name: string): readonly Op[] {
    return this.opsByName.get(name) ?? NOTHING;
  }

  /** The operator of that name whose result lies in the kind of the sort named `range`. */
  op(name: string, range: string, arity?: number): Op | undefined {
    const kind = this.sort(range)?.kind;
    return this.opsNamed(name).find((op) => op.kind === kind && (arity === undefined || op.arity === arity));
  }

  /** As `op`, for a hook's code. A user may declare that hook in a module without the operator. */
  required(name: string, range: string, arity?: number): Op {
    const op = this.op(name, range, arity);
    if (op !== undefined) return op;
    throw new InputError(`a hook of this module needs the operator ${name} of sort ${range}`, undefined, IMPORT_HINT);
  }

  special(name: string): Op | undefined {
    return this.ops.find((op) => op.attributes.special === name);
  }

  /** An operator that another hook's code builds terms with. A user may declare that hook without it. */
  companion(name: string): Op {
    const known = this.companions.get(name);
    if (known !== undefined) return known;
    const op = this.special(name);
    if (op === undefined) {
      throw new InputError(`a hook of this module needs an operator with the hook ${name}`, undefined, IMPORT_HINT);
    }
    this.companions.set(name, op);
    return op;
  }

  /** As `companion`, but of two copies it is the one in this kind. */
  companionIn(name: string, kind: Kind | undefined): Op {
    const first = this.companion(name);
    if (kind === undefined || first.kind === kind) return first;
    return this.ops.find((op) => op.attributes.special === name && op.kind === kind) ?? first;
  }
}

/** Notes that the sort with this id lies below `upper` and its supersorts, and gives how many of them that was new to. */
function markAbove(upper: Sort, id: number): number {
  if (upper.below[id] === 1) return 0;
  upper.below[id] = 1;
  let count = 1;
  for (let i = 0; i < upper.parents.length; i++) count += markAbove(upper.parents[i], id);
  return count;
}

/** The sort itself and all its supersorts. */
function ancestors(sort: Sort): Set<Sort> {
  const found = new Set([sort]);
  for (const each of found) for (const parent of each.parents) found.add(parent);
  return found;
}

/** The members of each come in the order in which Maude meets them, which shows in a kind's name. */
function components(sorts: readonly Sort[]): Sort[][] {
  const seen = new Array<boolean>(sorts.length + 1).fill(false);
  const visit = (sort: Sort, members: Sort[]): Sort[] => {
    if (seen[sort.id]) return members;
    seen[sort.id] = true;
    const { children, parents } = sort;
    for (let i = 0; i < children.length; i++) visit(children[i], members);
    members.push(sort);
    for (let i = 0; i < parents.length; i++) visit(parents[i], members);
    return members;
  };
  return sorts.map((first) => visit(first, [])).filter((members) => members.length > 0);
}
