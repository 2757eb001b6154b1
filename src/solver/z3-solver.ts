// One of Z3's solver objects.
import type { Term } from "../term/term.js";
import type { Context } from "./context.js";
import type { Unknown } from "./formula.js";
import type { Query, Verdict } from "./query.js";
import type { Pointer } from "./z3-module.js";

/** A Boolean, a rational, or an irrational root of a polynomial. */
export type ModelValue = { kind: "exact"; value: Term } | { kind: "approximate"; digits: string };

/** Booleans and rationals, by the keys of variables. */
export type Values = Map<string, Term>;

/**
 * `core` is Z3's SMT engine, and `polynomial` its complete procedure for reals. Z3's default solver is no option, as
 * it gives its tactics time limits, which need threads and are not reproducible. `linear` is `core` set up for linear
 * arithmetic alone, which halves the time of a check on many facts.
 */
export type Method = "linear" | "core" | "polynomial";

const WEIGHT_OF_A_CHECK = 20;
const VERDICTS: readonly Verdict[] = ["unsat", "unknown", "sat"];

export class Z3Solver {
  private readonly pointer: Pointer;

  constructor(
    readonly context: Context,
    method: Method,
    limit = context.limit,
  ) {
    const { z3, pointer: c } = context;
    const symbol = (name: string): Pointer => context.named("Z3_mk_string_symbol", name);
    if (method === "linear") {
      z3._Z3_solver_inc_ref(c, (this.pointer = z3._Z3_mk_solver_for_logic(c, symbol("AUFLIRA"))));
    } else if (method === "core") {
      z3._Z3_solver_inc_ref(c, (this.pointer = z3._Z3_mk_simple_solver(c)));
    } else {
      const tactic = context.named("Z3_mk_tactic", "qfnra-nlsat");
      z3._Z3_tactic_inc_ref(c, tactic);
      z3._Z3_solver_inc_ref(c, (this.pointer = z3._Z3_mk_solver_from_tactic(c, tactic)));
      z3._Z3_tactic_dec_ref(c, tactic);
    }
    const params = z3._Z3_mk_params(c);
    z3._Z3_params_inc_ref(c, params);
    z3._Z3_params_set_uint(c, params, symbol("rlimit"), limit);
    z3._Z3_params_set_bool(c, params, symbol("ctrl_c"), 0);
    if (method === "linear") {
      // These keep it from turning to the tactics.
      z3._Z3_params_set_bool(c, params, symbol("ignore_solver1"), 1);
      z3._Z3_params_set_uint(c, params, symbol("solver2_unknown"), 0);
      // Tracking which atoms matter repays itself only with quantifiers and arrays.
      z3._Z3_params_set_uint(c, params, symbol("relevancy"), 0);
    }
    z3._Z3_solver_set_params(c, this.pointer, params);
    if (z3._Z3_get_error_code(c) !== 0) throw new Error("Z3 refused the solver's parameters");
    z3._Z3_params_dec_ref(c, params);
  }

  dispose(): void {
    this.context.z3._Z3_solver_dec_ref(this.context.pointer, this.pointer);
  }

  push(): void {
    this.context.z3._Z3_solver_push(this.context.pointer, this.pointer);
  }

  pop(scopes: number): void {
    this.context.z3._Z3_solver_pop(this.context.pointer, this.pointer, scopes);
  }

  assert(expression: Pointer): void {
    this.context.z3._Z3_solver_assert(this.context.pointer, this.pointer, expression);
  }

  assertQuery({ facts, goal }: Query): void {
    const { context } = this;
    for (const each of facts) this.assert(context.expression(each));
    if (goal !== undefined) this.assert(context.negation(context.expression(goal)));
  }

  check(): Verdict {
    const { context } = this;
    context.weight += WEIGHT_OF_A_CHECK;
    return VERDICTS[context.interruptibly(() => context.z3._Z3_solver_check(context.pointer, this.pointer)) + 1];
  }

  /** Those of the assumptions that Z3 used to refute them, if it did. */
  core(assumptions: readonly Pointer[]): Set<Pointer> | undefined {
    const { z3, pointer: c } = this.context;
    this.context.weight += WEIGHT_OF_A_CHECK;
    const verdict =
      VERDICTS[
        this.context.withArray(assumptions, (array) =>
          this.context.interruptibly(() => z3._Z3_solver_check_assumptions(c, this.pointer, assumptions.length, array)),
        ) + 1
      ];
    if (verdict !== "unsat") return undefined;
    const vector = z3._Z3_solver_get_unsat_core(c, this.pointer);
    z3._Z3_ast_vector_inc_ref(c, vector);
    const length = z3._Z3_ast_vector_size(c, vector);
    const core = new Set(Array.from({ length }, (_, i) => z3._Z3_ast_vector_get(c, vector, i)));
    z3._Z3_ast_vector_dec_ref(c, vector);
    return core;
  }

  /** After a check that gave `sat`: what the expressions are in its model, as expressions. */
  evaluate(expressions: readonly Pointer[]): Pointer[] {
    return this.withModel((model) => expressions.map((each) => this.context.evaluate(model, each, true)));
  }

  /** After a check of a linear query that gave `sat`. */
  valuesOf(variables: readonly Unknown[]): Values {
    const found = this.evaluate(variables.map((each) => this.context.constant(each)));
    return new Map(variables.map(({ key }, i) => [key, this.context.exactly(found[i])]));
  }

  /**
   * After a check that gave `sat`: a formula over `others` that holds in its model, and under which some values of
   * `variables` satisfy `body`.
   */
  project(body: Pointer, variables: readonly Pointer[], others: readonly Pointer[]): Pointer | undefined {
    const { context } = this;
    return this.withModel((model) => {
      // This gives values to those that the model leaves open.
      for (const each of [...variables, ...others]) context.evaluate(model, each, true);
      const { z3, pointer: c } = context;
      const region = context.withArray(variables, (array) =>
        z3._Z3_qe_model_project(c, model, variables.length, array, body),
      );
      return region === 0 ? undefined : region;
    });
  }

  read(value: Pointer): ModelValue {
    const { z3, pointer: c } = this.context;
    if (z3._Z3_is_algebraic_number(c, value)) {
      const digits = z3.UTF8ToString(z3._Z3_get_numeral_decimal_string(c, value, 12));
      return { kind: "approximate", digits: digits.replace("?", "") };
    }
    return { kind: "exact", value: this.context.exactly(value) };
  }

  private withModel<T>(use: (model: Pointer) => T): T {
    const { z3, pointer: c } = this.context;
    const model = z3._Z3_solver_get_model(c, this.pointer);
    z3._Z3_model_inc_ref(c, model);
    const result = use(model);
    z3._Z3_model_dec_ref(c, model);
    return result;
  }
}
