// What stores can be asked to know, alone or together: a constraint, or the value of an expression.
import { InputError } from "../../diagnostic/errors.js";
import type { Context, Meaning } from "../../property/meaning.js";
import type { Reason, StateView } from "../../property/query.js";
import { type Suffices, conjunctsOf, showConstraint } from "../../solver/index.js";
import { type Binary, type Expression, textOf } from "../../syntax/expression.js";
import { qid } from "../../term/literal.js";
import type { Term } from "../../term/term.js";
import { type Origin, whyKnown } from "../shared/stores.js";
import type { Calculus } from "./calculus.js";
import type { DataAtoms } from "./data-atoms.js";
import type { Operand } from "./operands.js";
import { deductionIn } from "./tree.js";

/** In one state, with the quantified names as they are. */
export interface Fact {
  /** Equal facts have equal keys. */
  readonly key: Term;
  readonly text: string;
  isKnownBy(stores: readonly Term[]): boolean;
  /** For many questions about parts of the same stores. */
  among(stores: readonly Term[]): Suffices;
  why(space: string, stores: readonly Term[], origin: Origin): Reason;
}

export interface Facts {
  readonly parts: readonly Meaning[];
  /** It is the same in every state of a run. */
  readonly isFixed: boolean;
  of(state: StateView): Fact;
}

const together = ({ constraints }: Calculus, stores: readonly Term[]): Term =>
  stores.length === 1 ? stores[0] : constraints.terms.store(stores.flatMap(conjunctsOf));

class Constraint implements Fact {
  constructor(
    private readonly calculus: Calculus,
    readonly key: Term,
  ) {}

  get text(): string {
    return showConstraint(this.key);
  }

  isKnownBy(stores: readonly Term[]): boolean {
    const { solver } = this.calculus.rules.host;
    return stores.length === 1 ? solver.entails(stores[0], this.key) : solver.pooledEntails(stores, this.key);
  }

  among(stores: readonly Term[]): Suffices {
    return (members) => this.isKnownBy(members.map((member) => stores[member]));
  }

  why(space: string, stores: readonly Term[], origin: Origin): Reason {
    return whyKnown(this.calculus.rules.host.solver, space, together(this.calculus, stores), this.key, origin);
  }
}

/** `e == ?`, for an `e` that has variables. */
class OneValue implements Fact {
  readonly key: Term;

  constructor(
    private readonly calculus: Calculus,
    private readonly operand: Operand,
    private readonly written: Binary,
  ) {
    this.key = operand.term!;
  }

  get text(): string {
    const text = showConstraint(this.key);
    return /[<>=]| (and|or|xor|implies) |^(not|if) /.test(text) ? `(${text}) == ?` : `${text} == ?`;
  }

  isKnownBy(stores: readonly Term[]): boolean {
    return this.calculus.rules.host.solver.someValue(together(this.calculus, stores), this.key)?.isOnly ?? true;
  }

  /** A value that all the stores allow is the only one that a part of them can leave. */
  among(stores: readonly Term[]): Suffices {
    const found = this.calculus.rules.host.solver.someValue(together(this.calculus, stores), this.key);
    if (found?.isOnly === false) return () => false;
    if (found?.value !== undefined)
      return new Constraint(this.calculus, this.compared("==", found.value)).among(stores);
    return (members) => this.isKnownBy(members.map((member) => stores[member]));
  }

  why(space: string, stores: readonly Term[], origin: Origin): Reason {
    const { rules, constraints } = this.calculus;
    const { solver } = rules.host;
    const store = together(this.calculus, stores);
    const about = { space, constraint: this.text };
    const found = solver.someValue(store, this.key);
    if (found === undefined)
      return { ...whyKnown(solver, space, store, constraints.terms.truth(false), origin), ...about };
    if (found.isOnly && found.value === undefined)
      return { kind: "entailed", ...about, conjuncts: conjunctsOf(store).map(origin) };
    if (found.value === undefined) return { kind: "open", ...about, witness: {} };
    if (found.isOnly) return whyKnown(solver, space, store, this.compared("==", found.value), origin);
    const [witness, other] = (["!=", "=="] as const).map((sign) =>
      solver.witness(store, this.compared(sign, found.value!))!,
    );
    return { kind: "open", ...about, witness, other };
  }

  private compared(operator: "==" | "!=", value: Term): Term {
    const { operand, calculus } = this;
    const right = calculus.constraints.ofValue(operand.members ? qid(operand.members[value as number]) : value);
    return calculus.constraints.combined({ ...this.written, operator }, operand, right).term!;
  }
}

export function factsOf(calculus: Calculus, data: DataAtoms, expression: Expression, context: Context): Facts {
  const { constraints, rules } = calculus;
  const deduction = deductionIn(expression);
  if (deduction?.binds !== undefined) {
    const hint = `Write ${textOf(deduction.term.span)} == ?. For the value itself, write value(s, ${textOf(deduction.term.span)}).`;
    throw new InputError(`a query cannot bind ${deduction.binds.name}`, deduction.binds.span, hint);
  }
  const { parts, isFixed, of } = data.operand(expression, context, (setting) =>
    deduction
      ? constraints.operand(deduction.term, setting)
      : { sort: "Bool", term: constraints.constraint(expression, setting) },
  );
  const factOf = (operand: Operand): Fact => {
    if (deduction === undefined) return new Constraint(calculus, operand.term!);
    const isOpen = operand.kind === undefined && rules.host.solver.linksOf(operand.term!).length > 0;
    return isOpen
      ? new OneValue(calculus, operand, expression as Binary)
      : new Constraint(calculus, constraints.terms.truth(true));
  };
  let last: { operand: Operand; fact: Fact } | undefined;
  return {
    parts,
    isFixed,
    of(state): Fact {
      const operand = of(state);
      if (last?.operand !== operand) last = { operand, fact: factOf(operand) };
      return last.fact;
    },
  };
}
