// The part of Z3's C API that we call on the Emscripten module. The package's own wrapper would run each check on
// another thread, behind a promise, which is several times slower and cannot be used while rewriting.

/** An address in Z3's memory. */
export type Pointer = number;

type Call =
  | `mk_${"config" | "context" | "params" | "int_symbol" | "const" | "int" | "model"}`
  | `mk_${"simple_solver" | "solver_for_logic" | "solver_from_tactic"}`
  | `mk_${"bool" | "int" | "real"}_sort`
  | `mk_${"true" | "false" | "not" | "and" | "or" | "xor" | "implies" | "ite" | "eq" | "lt" | "le" | "gt" | "ge"}`
  | `mk_${"unary_minus" | "add" | "sub" | "mul" | "div" | "mod" | "int2real" | "real2int" | "is_int"}`
  | `del_${"config" | "context"}`
  | `${"params" | "solver" | "model" | "tactic" | "ast_vector"}_${"inc" | "dec"}_ref`
  | `solver_${"set_params" | "push" | "pop" | "assert" | "check" | "check_assumptions" | "get_model" | "get_unsat_core"}`
  | `ast_vector_${"size" | "get"}`
  | `get_${"sort" | "app_decl" | "error_code" | "bool_value" | "numeral_string" | "numeral_decimal_string"}`
  | `get_${"decl_kind" | "app_num_args" | "app_arg"}`
  | `is_${"algebraic_number" | "app"}`
  | `params_set_${"uint" | "bool"}`
  | "interrupt"
  | "model_eval"
  | "add_const_interp"
  | "qe_model_project";

export type Z3Module = { readonly [Name in Call as `_Z3_${Name}`]: (...args: number[]) => number } & {
  readonly HEAPU32: Uint32Array;
  _malloc(bytes: number): Pointer;
  _free(address: Pointer): void;
  _set_noop_error_handler(context: Pointer): void;
  UTF8ToString(address: Pointer): string;
  ccall(name: string, result: "number", types: ("number" | "string")[], args: (number | string)[]): number;
};

/** A running copy of Z3. */
export interface Z3Instance {
  readonly module: Z3Module;
  /** Called from inside Z3, every few milliseconds of its work. */
  onPulse?: () => void;
  /** What holds memory in it, the last used first. */
  readonly contexts: { dispose(): void }[];
}
