import { buildsNumbers, collapses, fixedTop, mayHaveTop, normalize } from "../match/shape.js";
import type { Pattern } from "../term/pattern.js";
import { isSubsort, Sort, type Kind, type Op, type Signature } from "../term/signature.js";
import { kindOfTerm } from "../term/sorts.js";
import type { Statement } from "./theory.js";

/** A value for each operator, made on first use. */
export class PerOp<T> {
  private readonly declared: (T | undefined)[];
  private readonly others = new Map<Op, T>();

  constructor(
    signature: Signature,
    private readonly create: (op: Op) => T,
  ) {
    this.declared = new Array<T | undefined>(signature.ops.length).fill(undefined);
  }

  get(op: Op): T {
    const { id } = op;
    if (id >= 0 && id < this.declared.length) return (this.declared[id] ??= this.create(op));
    if (!this.others.has(op)) this.others.set(op, this.create(op));
    return this.others.get(op)!;
  }

  set(op: Op, value: T): void {
    if (op.id >= 0 && op.id < this.declared.length) this.declared[op.id] = value;
    else this.others.set(op, value);
  }

  /** Visits the values made so far. */
  forEach(visit: (value: T) => unknown): void {
    for (const value of [...this.declared, ...this.others.values()]) if (value !== undefined) visit(value);
  }
}

/** A statement's left side, normalized. */
export const leftOf = (statement: Statement): Pattern => normalize(statement.left);

export function kindOf(pattern: Pattern, signature: Signature): Kind {
  if (pattern.kind === "literal") return pattern.home ?? kindOfTerm(pattern.value, signature);
  return pattern.kind === "variable" ? pattern.sort.kind : pattern.op.kind;
}

/** Finds the statements that may apply to a term, by its top symbol, in the order in which they were written. */
export class StatementIndex<S extends Statement> {
  private readonly byTop = new Map<Op, S[]>();
  /** Those whose left side is a variable or a number, or may collapse. */
  private readonly loose = new Map<Kind, { statement: S; left: Pattern }[]>();
  private readonly forOp: PerOp<readonly S[]>;

  constructor(statements: readonly S[], signature: Signature) {
    const add = <K, V>(map: Map<K, V[]>, key: K, value: V): void => {
      if (!map.get(key)?.push(value)) map.set(key, [value]);
    };
    for (const statement of statements) {
      const left = leftOf(statement);
      const top = fixedTop(left);
      if (top === undefined) add(this.loose, kindOf(left, signature), { statement, left });
      else add(this.byTop, top, statement);
    }
    let position: Map<S, number> | undefined;
    this.forOp = new PerOp(signature, (op) => {
      const loose = this.looseOnes(op.kind, (left) => mayHaveTop(left, op));
      const fixed = this.byTop.get(op) ?? [];
      if (loose.length === 0 || fixed.length === 0) return loose.length === 0 ? fixed : loose;
      const places = (position ??= new Map(statements.map((statement, i) => [statement, i])));
      return [...fixed, ...loose].sort((a, b) => places.get(a)! - places.get(b)!);
    });
  }

  of(op: Op): readonly S[] {
    return this.forOp.get(op);
  }

  /** Those that may apply to a literal value of this kind. */
  ofLiterals(kind: Kind): readonly S[] {
    return this.looseOnes(kind, mayBeLiteral);
  }

  private looseOnes(kind: Kind, test: (left: Pattern) => boolean): S[] {
    return (
      this.loose
        .get(kind)
        ?.filter(({ left }) => test(left))
        .map(({ statement }) => statement) ?? []
    );
  }
}

function mayBeLiteral(pattern: Pattern): boolean {
  if (pattern.kind === "literal") return true;
  if (pattern.kind === "variable") {
    const { sort } = pattern;
    const { literals } = sort.kind;
    return [
      ...Object.values(sort.signature.literals),
      ...Object.values(literals),
      ...(sort.kind.literalRefinements ?? []),
    ].some((each) => each instanceof Sort && isSubsort(each, sort));
  }
  return buildsNumbers(pattern.op) || collapses(pattern).some(mayBeLiteral);
}
