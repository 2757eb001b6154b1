// What a calculus needs to make the terms of theories/constraint.maude.
import { type Operator, type ValueSort, operatorOf, valueSort } from "../solver/syntax.js";
import { argumentsOf, make } from "../term/build.js";
import { isQid, isRational } from "../term/literal.js";
import type { Op, Signature } from "../term/signature.js";
import type { Node, Term } from "../term/term.js";

const BINARY = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  div: "quotient",
  mod: "modulo",
  "==": "equal",
  "!=": "unequal",
  "<": "less",
  "<=": "less-or-equal",
  ">": "greater",
  ">=": "greater-or-equal",
  and: "and",
  xor: "xor",
  or: "or",
  implies: "implies",
} as const satisfies Record<string, Operator>;

/** `/` is exact division, and `div` is SMT-LIB's on integers. */
export type BinaryOperator = keyof typeof BINARY;

/**
 * Makes terms of a signature that includes STORE. Numbers are plain rationals. Nothing is folded or reordered, so a
 * constraint prints as it was written. The caller checks the sorts.
 */
export class ConstraintTerms {
  private readonly overloads = new Map<string, Op>();

  constructor(private readonly signature: Signature) {
    const own = ["RealTerm", "Constraint"].map((name) => signature.sort(name)?.kind);
    for (const op of signature.ops) {
      const operator = operatorOf(op);
      if (operator === undefined || !own.includes(op.kind)) continue;
      const operands = op.declarations[0].domain.map((sort) => own.indexOf(sort.kind));
      this.overloads.set(`${operator} ${operands}`, op);
    }
  }

  /** `index`, a rational or a quoted identifier, picks a member of a family. */
  variable(name: string, sort: ValueSort, index?: Term): Term {
    const whole = make(this.signature.op(sort.toLowerCase(), `${sort}Variable`, 1)!, [name]);
    return index === undefined ? whole : this.indexed(whole, sort, index);
  }

  indexed(whole: Term, sort: ValueSort, index: Term): Term {
    const kinds = [`${sort}Variable`, isQid(index) ? "Qid" : "Rat"].map((each) => this.signature.sort(each)!.kind);
    const member = this.signature
      .opsNamed("_[_]")
      .find((op) => op.declarations[0].domain.every((each, i) => each.kind === kinds[i]))!;
    return make(member, [whole, index]);
  }

  truth(value: boolean): Term {
    return this.overload(`${value} `, []);
  }

  not(constraint: Term): Term {
    return this.overload("not 1", [constraint]);
  }

  negate(operand: Term): Term {
    return this.overload("negate 0", [this.expression(operand)]);
  }

  binary(operator: BinaryOperator, left: Term, right: Term): Term {
    const args = [isRational(right) ? this.expression(left) : left, right];
    const numeric = this.signature.sort("RealTerm")!.kind;
    const operands = args.map((each) => {
      if (isRational(each) || typeof each !== "object") return -1;
      return each.op.kind === numeric ? 0 : 1;
    });
    return this.overload(`${BINARY[operator]} ${operands}`, args);
  }

  /** An operator of theories/conditional.maude on these operands, if the signature has it. */
  conditional(operator: "if" | "absolute" | "minimum" | "maximum", operands: readonly Term[]): Term | undefined {
    const args = operands.map((each) => this.expression(each) as Node);
    const numeric = this.signature.sort("RealTerm")!.kind;
    const op = this.overloads.get(`${operator} ${args.map((each) => (each.op.kind === numeric ? 0 : 1))}`);
    return op && make(op, args);
  }

  /** As a term of sort RealTerm, which a bare number is not. */
  expression(operand: Term): Term {
    return isRational(operand) ? this.overload("number -1", [operand]) : operand;
  }

  sortOf(term: Term): ValueSort {
    return valueSort(term)!;
  }

  /** The store that telling these constraints makes of an empty one. */
  store(constraints: readonly Term[]): Term {
    const union = this.signature.op("_&_", "Store")!;
    const conjuncts: Term[] = [];
    const open = [...constraints];
    for (const each of open) {
      if (typeof each === "object" && operatorOf(each.op) === "and") open.push(...argumentsOf(each));
      else conjuncts.push(each);
    }
    return conjuncts.length === 0 ? union.unit! : conjuncts.length === 1 ? conjuncts[0] : make(union, conjuncts);
  }

  private overload(key: string, args: Term[]): Term {
    const op = this.overloads.get(key);
    if (op === undefined) throw new TypeError(`the constraint theory has no operator ${key}`);
    return make(op, args);
  }
}
