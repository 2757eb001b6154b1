import { numberAround, respelt } from "../../diagnostic/decimal-comma.js";
import { Inconclusive, InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import type { StateView } from "../query.js";
import type { Observations } from "./observations.js";
import { partsOf, type Definition, type Expression } from "./syntax.js";

/** True is 1, and false is 0. */
export type Datum = number | string;
type StateCode = (args: readonly Datum[], state: StateView) => Datum;
type NumberCode = (args: readonly Datum[], state: StateView) => number;
/** Gives the value, or null to discard the run, or undefined after putting a tail call into `frame`. */
export type PathCode = (args: readonly Datum[], state: StateView, frame: Frame) => Datum | null | undefined;

export interface Callee {
  readonly name: string;
  code: PathCode;
}

export interface Frame {
  callee: Callee;
  args: readonly Datum[];
  /** The call waits for the next state. */
  waits: boolean;
}

const MOST_CALLS_IN_A_STATE = 10_000_000;
const DEEPEST_CALL = 500;

type MathFunction = (...args: number[]) => number;

const UNQUALIFIED = ["abs", "ceil", "exp", "floor", "log", "max", "min", "pow", "sqrt"] as const;
const AS_IN_JAVA = [
  ...UNQUALIFIED,
  ...(["acos", "asin", "atan", "atan2", "cbrt", "cos", "cosh", "expm1", "hypot", "log10", "log1p"] as const),
  ...(["round", "sin", "sinh", "tan", "tanh"] as const),
];

/** The members of Java's `Math`. A constant is a function of no arguments. */
const MATH: Readonly<Record<string, MathFunction>> = {
  ...Object.fromEntries(AS_IN_JAVA.map((name) => [name, Math[name]])),
  E: () => Math.E,
  PI: () => Math.PI,
  floorDiv: (a, b) => Math.floor(a / b),
  floorMod: (a, b) => a - b * Math.floor(a / b),
  rint: (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x)),
  signum: Math.sign,
  toDegrees: (x) => (x * 180) / Math.PI,
  toRadians: (x) => (x / 180) * Math.PI,
};

const FUNCTIONS: ReadonlyMap<string, MathFunction> = new Map([
  ...UNQUALIFIED.map((name) => [name, MATH[name]] as const),
  ...Object.entries(MATH).map(([name, compute]) => [`Math.${name}`, compute] as const),
]);

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "<": (a, b) => +(a < b),
  "<=": (a, b) => +(a <= b),
  ">": (a, b) => +(a > b),
  ">=": (a, b) => +(a >= b),
};

export function numberOf(datum: Datum, span: Span): number {
  if (typeof datum === "number") return datum;
  throw new InputError(
    `"${datum}" is a string, where a number is needed`,
    span,
    `Write s.rval("${datum}") for its value.`,
  );
}

/** Follows the frame's tail calls in this state, up to a value or a `#`. */
export function resume(frame: Frame, state: StateView): Datum | null | undefined {
  for (let calls = 0; calls < MOST_CALLS_IN_A_STATE; calls++) {
    const value = frame.callee.code(frame.args, state, frame);
    if (value !== undefined || frame.waits) return value;
  }
  throw new Inconclusive(`${frame.callee.name} calls itself without end in one state; put # before the call`, {
    kind: "work",
  });
}

/** Checks expressions and turns them into closures. */
export class Compiler {
  private readonly callees = new Map<string, Callee>();
  /** The definitions that may move on or discard, and so can be called only last. */
  private readonly moving = new Set<string>();
  private readonly uncompiled: Definition[] = [];
  private depth = 0;

  constructor(
    private readonly definitions: ReadonlyMap<string, Definition>,
    private readonly constants: Readonly<Record<string, number>>,
    private readonly observations: Observations,
  ) {
    const callers = new Map<string, string[]>([...definitions.keys()].map((name) => [name, []]));
    const scan = (name: string, expression: Expression): void => {
      if (expression.kind === "next" || expression.kind === "discard") this.moving.add(name);
      if (expression.kind === "call") callers.get(expression.name)?.push(name);
      for (const part of partsOf(expression)) scan(name, part);
    };
    for (const { name, body } of definitions.values()) scan(name, body);
    for (const name of this.moving) for (const caller of callers.get(name)!) this.moving.add(caller);
  }

  /** Compiles the definitions that it uses too. The others may be about another model, as in a shared file. */
  query(expression: Expression, scope: readonly string[]): PathCode {
    const code = this.path(expression, scope);
    for (let next; (next = this.uncompiled.pop());)
      this.callees.get(next.name)!.code = this.path(next.body, next.parameters);
    return code;
  }

  /** An expression that stays in one state. */
  steady(expression: Expression): (state: StateView) => number {
    const check = (part: Expression): void => {
      if (part.kind === "next" || part.kind === "discard" || (part.kind === "call" && this.moving.has(part.name))) {
        throw new InputError("a steady-state query observes one state, so it can use neither # nor discard", part.span);
      }
      partsOf(part).forEach(check);
    };
    check(expression);
    const callee = { name: "the query", code: this.query(expression, []) };
    return (state) => numberOf(resume({ callee, args: [], waits: false }, state)!, expression.span);
  }

  /** The value of an expression that needs no state. */
  constant(expression: Expression, scope: readonly string[], args: readonly Datum[]): number {
    const check = (part: Expression): void => {
      if (part.kind === "observation" || (part.kind === "call" && this.definitions.has(part.name))) {
        throw new InputError("this is needed before any run, so it can only be arithmetic", part.span);
      }
      partsOf(part).forEach(check);
    };
    check(expression);
    return this.number(expression, scope)(args, undefined as never);
  }

  private path(expression: Expression, scope: readonly string[]): PathCode {
    if (expression.kind === "discard") return () => null;
    if (expression.kind === "if") {
      const condition = this.number(expression.condition, scope);
      const yes = this.path(expression.yes, scope);
      const no = this.path(expression.no, scope);
      return (args, state, frame) => (condition(args, state) !== 0 ? yes : no)(args, state, frame);
    }
    if (expression.kind !== "next" && (expression.kind !== "call" || !this.definitions.has(expression.name))) {
      return this.state(expression, scope);
    }
    const callee = this.callee(expression);
    const values = this.arguments(expression.args, scope);
    const waits = expression.kind === "next";
    return (args, state, frame) => {
      frame.args = values(args, state);
      frame.callee = callee;
      frame.waits = waits;
      return undefined;
    };
  }

  private arguments(
    expressions: readonly Expression[],
    scope: readonly string[],
  ): (args: readonly Datum[], state: StateView) => readonly Datum[] {
    const codes = expressions.map((expression) => this.state(expression, scope));
    const passedOn = expressions.every((part, index) => part.kind === "variable" && part.name === scope[index]);
    return passedOn ? (args) => args : (args, state) => codes.map((code) => code(args, state));
  }

  private callee({ name, args, span }: { name: string; args: readonly Expression[]; span: Span }): Callee {
    const definition = this.definitions.get(name);
    if (definition === undefined)
      throw new InputError(
        `${name} is not defined`,
        span,
        didYouMean(name, [...this.definitions.keys(), ...FUNCTIONS.keys()]),
      );
    checkArity(name, definition.parameters.length, args, span);
    if (!this.callees.has(name)) {
      this.callees.set(name, { name, code: () => null });
      this.uncompiled.push(definition);
    }
    return this.callees.get(name)!;
  }

  private number(expression: Expression, scope: readonly string[]): NumberCode {
    const code = this.state(expression, scope);
    if (["chain", "prefixed", "observation", "constant"].includes(expression.kind)) return code as NumberCode;
    if (expression.kind === "literal") numberOf(expression.value, expression.span);
    return (args, state) => numberOf(code(args, state), expression.span);
  }

  private state(expression: Expression, scope: readonly string[]): StateCode {
    const { span } = expression;
    switch (expression.kind) {
      case "literal": {
        const { value } = expression;
        return () => value;
      }
      case "variable": {
        const { name } = expression;
        const index = scope.indexOf(name);
        if (index >= 0) return (args) => args[index];
        const hint = this.definitions.has(name) ? `Write ${name}() to call it.` : didYouMean(name, scope);
        throw new InputError(
          `${name} is not a variable here`,
          span,
          hint ?? `Write s.rval("${name}") for the model's ${name}.`,
        );
      }
      case "constant": {
        const { name } = expression;
        const value = this.constants[name];
        if (typeof value !== "number")
          throw new InputError(`$${name} has no value`, span, `Give it one with -D ${name}=1.`);
        return () => value;
      }
      case "format": {
        const parts = expression.parts.map(({ value, plain }) => ({ code: this.state(value, scope), plain }));
        const write = (datum: Datum, plain: boolean): string =>
          !plain && Number.isInteger(datum) ? `${datum}.0` : `${datum}`;
        return (args, state) => parts.reduce((text, { code, plain }) => text + write(code(args, state), plain), "");
      }
      case "prefixed": {
        const operand = this.number(expression.operand, scope);
        const apply = (value: number, prefix: string): number =>
          prefix === "!" ? +(value === 0) : prefix === "-" ? -value : value;
        return (args, state) => expression.prefixes.reduceRight(apply, operand(args, state));
      }
      case "chain":
        return this.chain(expression.operands, expression.operators, scope);
      case "if": {
        const condition = this.number(expression.condition, scope);
        const yes = this.state(expression.yes, scope);
        const no = this.state(expression.no, scope);
        return (args, state) => (condition(args, state) !== 0 ? yes : no)(args, state);
      }
      case "observation":
        return this.observation(expression, scope);
      case "call":
        return this.innerCall(expression, scope);
      case "next":
      case "discard":
        throw new InputError(
          `${expression.kind === "next" ? "#" : "discard"} can only give the whole result, or a branch of an if that does`,
          span,
          "Carry what is computed so far in an argument, as in #Sum(total + 1).",
        );
    }
  }

  private chain(operands: readonly Expression[], operators: readonly string[], scope: readonly string[]): NumberCode {
    if (operators[0] === "==" || operators[0] === "!=") {
      const data = operands.map((operand) => this.state(operand, scope));
      return (args, state) => {
        let value = data[0](args, state);
        for (let i = 1; i < data.length; i++)
          value = +((value === data[i](args, state)) === (operators[i - 1] === "=="));
        return value as number;
      };
    }
    const codes = operands.map((operand) => this.number(operand, scope));
    if (operators[0] === "&&") return (args, state) => +codes.every((code) => code(args, state) !== 0);
    if (operators[0] === "||") return (args, state) => +codes.some((code) => code(args, state) !== 0);
    const functions = operators.map((operator) => ARITHMETIC[operator]);
    return (args, state) => {
      let value = codes[0](args, state);
      for (let i = 1; i < codes.length; i++) value = functions[i - 1](value, codes[i](args, state));
      return value;
    };
  }

  private observation(
    { name, args, span }: Expression & { name: string; args: readonly Expression[] },
    scope: readonly string[],
  ): NumberCode {
    if (name !== "rval" && name !== "sat" && name !== "getTime") {
      throw new InputError(`s has no method ${name}`, span, "Use s.rval(…), s.sat(…) or s.getTime().");
    }
    checkArity(`s.${name}`, name === "getTime" ? 0 : 1, args, span);
    if (name === "getTime") return (_, state) => state.time;
    const [key] = args;
    if (key.kind === "literal") {
      const reader = this.observations.reader(name, key.value, key.span);
      return (_, state) => reader(state);
    }
    const lookup = this.observations.lookup(name, key.span);
    const code = this.state(key, scope);
    return (values, state) => lookup(code(values, state))(state);
  }

  private innerCall(
    call: Expression & { name: string; args: readonly Expression[] },
    scope: readonly string[],
  ): StateCode {
    const { name, span } = call;
    const builtin = this.definitions.has(name) ? undefined : FUNCTIONS.get(name);
    if (builtin !== undefined) {
      checkArity(name, builtin.length, call.args, span);
      const codes = call.args.map((arg) => this.number(arg, scope));
      return (args, state) => builtin(...codes.map((code) => code(args, state)));
    }
    const callee = this.callee(call);
    if (this.moving.has(name)) {
      throw new InputError(
        `${name} uses # or discard, so its value cannot be computed with`,
        span,
        "Carry what is computed so far in an argument, as in #Sum(total + 1).",
      );
    }
    const values = this.arguments(call.args, scope);
    return (args, state) => {
      try {
        if (++this.depth > DEEPEST_CALL)
          throw new Inconclusive(`calls of ${name} nest over ${DEEPEST_CALL} deep`, { kind: "work" });
        return resume({ callee, args: values(args, state), waits: false }, state)!;
      } finally {
        this.depth--;
      }
    };
  }
}

function checkArity(name: string, wanted: number, args: readonly Expression[], span: Span): void {
  if (wanted === args.length) return;
  const numbers = args.length > wanted ? args.slice(0, -1).map((arg) => numberAround(span.source, arg.span.end)) : [];
  const number = numbers.find((each) => each !== undefined);
  const written = number && span.source.text.slice(number.start, number.end);
  const hint = written && `If ${written} is one number, write ${respelt(written)}.`;
  throw new InputError(`${name} takes ${wanted} argument${wanted === 1 ? "" : "s"}, not ${args.length}`, span, hint);
}
