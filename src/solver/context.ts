// A Z3 context and the expressions in it. They are not counted by reference: all go when the context is disposed of.
import { integer, rational } from "../term/literal.js";
import type { Term } from "../term/term.js";
import { type Formula, type Instruction, type Unknown, numeralText } from "./formula.js";
import type { ValueSort } from "./syntax.js";
import type { Pointer, Z3Instance, Z3Module } from "./z3-module.js";

export class Context {
  readonly pointer: Pointer;
  /** How many expressions have been made, as a measure of the memory held. */
  weight = 0;
  private readonly sorts: Record<ValueSort, Pointer>;
  private readonly constants = new Map<string, Pointer>();
  private readonly expressions = new Map<Formula, Pointer>();
  private readonly pair: Pointer;

  readonly z3: Z3Module;

  constructor(
    private readonly instance: Z3Instance,
    /** The work allowed for a check by one of its solvers. */
    readonly limit: number,
    private readonly poll: () => void,
  ) {
    const z3 = (this.z3 = instance.module);
    const config = z3._Z3_mk_config();
    const context = (this.pointer = z3._Z3_mk_context(config));
    z3._Z3_del_config(config);
    z3._set_noop_error_handler(context);
    this.sorts = {
      Bool: z3._Z3_mk_bool_sort(context),
      Int: z3._Z3_mk_int_sort(context),
      Real: z3._Z3_mk_real_sort(context),
    };
    this.pair = z3._malloc(8);
  }

  dispose(): void {
    this.z3._free(this.pair);
    this.z3._Z3_del_context(this.pointer);
  }

  /**
   * Lets `poll` stop a check. An exception thrown through Z3 would skip its destructors, so Z3 is asked to give up, and
   * the exception waits until it has returned. The context is then fit only to be disposed of.
   */
  interruptibly(check: () => number): number {
    const stops: unknown[] = [];
    this.instance.onPulse = () => {
      try {
        if (stops.length === 0) this.poll();
      } catch (error) {
        stops.push(error);
        this.z3._Z3_interrupt(this.pointer);
      }
    };
    try {
      const verdict = check();
      if (stops.length > 0) throw stops[0];
      return verdict;
    } finally {
      this.instance.onPulse = undefined;
    }
  }

  /** Calls a function of the API that takes one string, after the context. */
  named(call: string, text: string, ...rest: number[]): Pointer {
    const types = rest.map(() => "number" as const);
    return this.z3.ccall(call, "number", ["number", "string", ...types], [this.pointer, text, ...rest]);
  }

  /** Variables are numbered for Z3, so no user's name ever reaches it. */
  constant({ key, sort }: Omit<Unknown, "term">): Pointer {
    const { z3, pointer, constants } = this;
    let constant = constants.get(sort + key);
    if (constant === undefined) {
      constant = z3._Z3_mk_const(pointer, z3._Z3_mk_int_symbol(pointer, constants.size), this.sorts[sort]);
      constants.set(sort + key, constant);
    }
    return constant;
  }

  expression(formula: Formula): Pointer {
    let expression = this.expressions.get(formula);
    if (expression === undefined) this.expressions.set(formula, (expression = this.build(formula)));
    return expression;
  }

  negation(expression: Pointer): Pointer {
    return this.z3._Z3_mk_not(this.pointer, expression);
  }

  equation(left: Pointer, right: Pointer): Pointer {
    return this.z3._Z3_mk_eq(this.pointer, left, right);
  }

  connect(connective: "and" | "or", parts: readonly Pointer[]): Pointer {
    if (parts.length === 1) return parts[0];
    if (parts.length === 0) return this.value(connective === "and", "Bool");
    return this.withArray(parts, (array) => this.z3[`_Z3_mk_${connective}`](this.pointer, parts.length, array));
  }

  /** A Boolean or a rational. */
  value(value: Term, sort: ValueSort): Pointer {
    if (typeof value !== "boolean") return this.numeral(numeralText(value), sort);
    return value ? this.z3._Z3_mk_true(this.pointer) : this.z3._Z3_mk_false(this.pointer);
  }

  /** The other way round. */
  exactly(value: Pointer): Term {
    const truth = this.truthOf(value);
    if (truth !== undefined) return truth;
    const [top, bottom = "1"] = this.z3.UTF8ToString(this.z3._Z3_get_numeral_string(this.pointer, value)).split("/");
    return rational(integer(BigInt(top)), integer(BigInt(bottom)));
  }

  /** Undefined unless the expression is the constant true or false. */
  truthOf(expression: Pointer): boolean | undefined {
    const truth = this.z3._Z3_get_bool_value(this.pointer, expression);
    return truth === 0 ? undefined : truth > 0;
  }

  /** The same, once these constants have these values. */
  truthUnder(
    expression: Pointer,
    values: readonly (readonly [constant: Pointer, value: Pointer])[],
  ): boolean | undefined {
    const { z3, pointer: c } = this;
    const model = z3._Z3_mk_model(c);
    z3._Z3_model_inc_ref(c, model);
    for (const [constant, value] of values) z3._Z3_add_const_interp(c, model, z3._Z3_get_app_decl(c, constant), value);
    const truth = this.truthOf(this.evaluate(model, expression, false));
    z3._Z3_model_dec_ref(c, model);
    return truth;
  }

  /** With `completing`, a constant that the model leaves open is given a value in it. */
  evaluate(model: Pointer, expression: Pointer, completing: boolean): Pointer {
    const { z3, pair } = this;
    this.weight++;
    if (z3._Z3_model_eval(this.pointer, model, expression, Number(completing), pair)) return z3.HEAPU32[pair >>> 2];
    throw new Error("Z3 could not evaluate its model");
  }

  withArray<T>(items: readonly Pointer[], use: (array: Pointer) => T): T {
    const array = this.z3._malloc(4 * items.length + 4);
    this.z3.HEAPU32.set(items, array >>> 2);
    const result = use(array);
    this.z3._free(array);
    return result;
  }

  /** `nextNumber` gives what stands in place of each of the formula's numbers in turn. */
  build({ program, variables }: Formula, nextNumber?: () => Pointer): Pointer {
    const stack: Pointer[] = [];
    for (const step of program) {
      let made: Pointer;
      if (step.kind === "number") made = nextNumber?.() ?? this.numeral(step.text, step.sort);
      else if (step.kind === "variable") made = this.constant(variables[step.index]);
      else made = this.apply(step, stack.splice(stack.length - step.arity));
      if (made === 0) throw new Error(`Z3 refused an expression: error ${this.z3._Z3_get_error_code(this.pointer)}`);
      stack.push(made);
    }
    this.weight += program.length;
    return stack[0];
  }

  numeral(text: string, sort: ValueSort): Pointer {
    this.weight += 1 + (text.length >> 4);
    if (text.length < 10 && !text.includes("/"))
      return this.z3._Z3_mk_int(this.pointer, Number(text), this.sorts[sort]);
    return this.named("Z3_mk_numeral", text, this.sorts[sort]);
  }

  private apply({ operator, operands }: Instruction & { kind: "apply" }, args: Pointer[]): Pointer {
    const { z3, pointer: c, pair } = this;
    const promote = (each: Pointer): Pointer =>
      z3._Z3_get_sort(c, each) === this.sorts.Int ? z3._Z3_mk_int2real(c, each) : each;
    const [x, y, z] = operands === "Real" ? args.map(promote) : args;
    z3.HEAPU32[pair >>> 2] = x;
    z3.HEAPU32[(pair >>> 2) + 1] = y;
    // prettier-ignore
    switch (operator) {
      case "true": return z3._Z3_mk_true(c);
      case "false": return z3._Z3_mk_false(c);
      case "not": return z3._Z3_mk_not(c, x);
      case "and": return z3._Z3_mk_and(c, 2, pair);
      case "or": return z3._Z3_mk_or(c, 2, pair);
      case "xor": return z3._Z3_mk_xor(c, x, y);
      case "implies": return z3._Z3_mk_implies(c, x, y);
      case "if": return z3._Z3_mk_ite(c, x, y, z);
      case "equal": return z3._Z3_mk_eq(c, x, y);
      case "unequal": return z3._Z3_mk_not(c, z3._Z3_mk_eq(c, x, y));
      case "less": return z3._Z3_mk_lt(c, x, y);
      case "less-or-equal": return z3._Z3_mk_le(c, x, y);
      case "greater": return z3._Z3_mk_gt(c, x, y);
      case "greater-or-equal": return z3._Z3_mk_ge(c, x, y);
      case "divisible": return z3._Z3_mk_eq(c, z3._Z3_mk_mod(c, x, y), this.numeral("0", "Int"));
      case "is-integer": return z3._Z3_mk_is_int(c, x);
      case "number": case "to-real": return x;
      case "negate": return z3._Z3_mk_unary_minus(c, x);
      case "absolute": {
        const opposite = z3._Z3_mk_unary_minus(c, x);
        return z3._Z3_mk_ite(c, z3._Z3_mk_ge(c, x, opposite), x, opposite);
      }
      case "minimum": return z3._Z3_mk_ite(c, z3._Z3_mk_le(c, x, y), x, y);
      case "maximum": return z3._Z3_mk_ite(c, z3._Z3_mk_ge(c, x, y), x, y);
      case "add": return z3._Z3_mk_add(c, 2, pair);
      case "subtract": return z3._Z3_mk_sub(c, 2, pair);
      case "multiply": return z3._Z3_mk_mul(c, 2, pair);
      case "divide": case "quotient": return z3._Z3_mk_div(c, x, y);
      case "modulo": return z3._Z3_mk_mod(c, x, y);
      case "to-integer": return z3._Z3_mk_real2int(c, x);
    }
  }
}
