// Evaluates the instance of a pattern on a stack of its own, so that recursion goes as deep as in compiled code.
import { INLINE } from "../compile/arithmetic.js";
import type { Runtime, Target } from "../compile/runtime.js";
import { isGround, isLazy, substitute } from "../match/shape.js";
import { make } from "../term/build.js";
import { variablesOf, type Application, type Pattern } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import { sortOf } from "../term/sorts.js";
import type { Term } from "../term/term.js";
import { isLargeData } from "../theory/repeated-calls.js";
import type { Read, Registers, Steps } from "./steps.js";

/** The members of a run that the interpreter uses. */
export interface Interpreting extends Runtime {
  readonly target: Target;
  readonly meter: Runtime["meter"] & { tick(): void };
  /** Applies an operator in whichever tier it has reached. */
  call(op: Op, args: Term[]): Term | Frame;
}

export interface Expression {
  readonly args: readonly Expression[];
  /** From the values of the `args`: the value, or what is left to evaluate in its place. */
  finish(values: Term[], registers: Registers): Term | Frame;
}

export class Frame {
  readonly values: Term[] = [];

  constructor(
    readonly expression: Expression,
    readonly registers: Registers,
  ) {}
}

const DEEPEST = 3_000_000;

export function evaluate(result: Term | Frame): Term {
  const waiting: Frame[] = [];
  for (;;) {
    let frame: Frame | undefined;
    if (result instanceof Frame) frame = result;
    else if ((frame = waiting.pop()) === undefined) return result;
    else frame.values.push(result);
    const { expression, registers, values } = frame;
    if (values.length === expression.args.length) result = expression.finish(values, registers);
    else if (waiting.push(frame) < DEEPEST) result = new Frame(expression.args[values.length], registers);
    else throw new RangeError("Maximum call stack size exceeded");
  }
}

const leaf = (read: Read<Term | Frame>): Expression => ({ args: [], finish: (_, registers) => read(registers) });

export class Expressions {
  /** The calls that are made at most once, by the readers that stand for them in the scope. */
  private readonly shared = new Map<Read, Expression>();

  constructor(
    private readonly run: Interpreting,
    private readonly steps: Steps,
  ) {}

  /** The normal form of the instance. The pattern is normalized, and the steps so far bind its variables. */
  value(pattern: Pattern): Read {
    const expression = this.expression(pattern);
    return (r) => evaluate(new Frame(expression, r));
  }

  expression(pattern: Pattern): Expression {
    const { run } = this;
    if (pattern.kind === "literal") return leaf(() => run.reduceLiteral(pattern.value));
    if (pattern.kind === "variable") {
      const { code, unreduced } = this.steps.scope.get(pattern)!;
      const reduce = unreduced === undefined ? "reduceLiteral" : unreduced === "lazy" ? "reduce" : "reduceTop";
      return leaf((r) => run[reduce](code(r)));
    }
    const known = this.steps.scope.instance(pattern);
    if (known !== undefined) return this.shared.get(known) ?? leaf(known);
    if (isGround(pattern) && isLargeData(pattern)) return leaf(() => run.evaluate(pattern));
    return (run.target.tracing ? undefined : this.special(pattern)) ?? this.call(pattern.op, this.arguments(pattern));
  }

  /** The arguments as the operator takes them: the lazy ones unreduced. */
  arguments({ op, args }: Pick<Application, "op" | "args">): Expression[] {
    return args.map((arg, i) => (isLazy(op, i) ? leaf(this.suspended(arg)) : this.expression(arg)));
  }

  /** The instance, unreduced. */
  suspended(pattern: Pattern): Read {
    const variables = variablesOf(pattern);
    const bindings = variables.map((each) => this.steps.scope.get(each)!);
    return (r) => {
      const values = bindings.map(({ code, unreduced }) => (unreduced ? code(r) : this.run.markNormal(code(r))));
      return substitute(pattern, { variables, values });
    };
  }

  /** From here on, the call is made when its value is first needed, and not again. */
  share(call: Pattern): void {
    const { steps } = this;
    if (steps.scope.instance(call) !== undefined) return;
    const cell = steps.value((): { value?: Term } => ({}));
    const store: Expression = { args: [this.expression(call)], finish: ([value], r) => (cell(r).value = value) };
    const once = leaf((r) => cell(r).value ?? new Frame(store, r));
    const read: Read = (r) => evaluate(new Frame(once, r));
    this.shared.set(read, once);
    steps.scope = steps.scope.withInstance(call, read);
  }

  private call(op: Op, args: readonly Expression[]): Expression {
    const { run } = this;
    if (!run.target.program.isConstructor(op)) return { args, finish: (values) => run.call(op, values) };
    const isSorted = op.shape === "free" && !op.kind.isRefined;
    return {
      args,
      finish(values) {
        const term = make(op, values);
        // Finding the sort of a long chain later on would take a stack as deep.
        if (isSorted) sortOf(term, run.signature);
        return term;
      },
    };
  }

  private special(pattern: Application): Expression | undefined {
    const { op, args } = pattern;
    const { special = "" } = op.attributes;
    if (special !== "if" && special !== "and-then" && special !== "or-else") {
      // Compiled code does arithmetic two arguments at a time.
      const isPairwise = args.length > 2 && Object.hasOwn(INLINE, special) && !this.run.target.program.reducesLiterals;
      return isPairwise ? this.arguments(pattern).reduce((left, right) => this.call(op, [left, right])) : undefined;
    }
    const [test, ...branches] = args.map((arg) => this.expression(arg));
    if (special === "and-then") branches.push(leaf(() => false));
    if (special === "or-else") branches.unshift(leaf(() => true));
    const suspended = args.slice(1).map((arg) => this.suspended(arg));
    return {
      args: [test],
      finish: ([value], r) =>
        typeof value === "boolean"
          ? new Frame(branches[value ? 0 : 1], r)
          : this.run.call(op, [value, ...suspended.map((arg) => arg(r))]),
    };
  }
}
