// Compiles the equations of an operator that is not associative, from arguments in normal form to the normal form of
// the whole.
import { Scope } from "../match/scope.js";
import { hasLazyArgument, isLazy, normalize } from "../match/shape.js";
import type { Goal } from "../match/stages.js";
import { when } from "../match/unit.js";
import { hasAxioms } from "../term/build.js";
import type { Pattern } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import { dispatch } from "./dispatch.js";
import type { Emitter } from "./emitter.js";
import { Loop, parametersOf } from "./loop.js";
import type { Code, Compiled, Target } from "./runtime.js";
import { isByArguments, letsOutUnreduced, owiseLast, strategyOf } from "../theory/statements.js";
import { leftOf } from "../theory/statement-index.js";
import type { Equation } from "../theory/theory.js";

/** The code of each of the operators, which are one cycle of tail calls. */
export function compileFunctions(target: Target, ops: readonly Op[]): Compiled<Code[]> {
  const loop = new Loop(target, ops);
  return loop.build((op) => new FunctionEmitter(target, op, loop).body());
}

class FunctionEmitter {
  private readonly emitter: Emitter;
  private readonly parameters: string[];
  private readonly equations: Equation[];

  constructor(
    private readonly target: Target,
    private readonly op: Op,
    private readonly loop: Loop,
  ) {
    this.emitter = loop.emitter;
    this.parameters = parametersOf(op.arity);
    this.equations = owiseLast(target.program.equations.of(op));
  }

  body(): string {
    const steps = (): string[] => [this.axioms(), this.builtin(), this.strategy(), this.unreduced()];
    return this.emitter.unit.block(() => steps().filter(Boolean).join("\n"));
  }

  /** No equation applies. */
  private unreduced(): string {
    const { op } = this;
    const { unit } = this.emitter;
    const name = unit.constant(op);
    if (letsOutUnreduced(op, this.equations)) unit.linked(`run.leaveUnreduced(${name})`);
    const report = when(`!${unit.linked(`run.entry(${name})`)}.leftUnreduced`, `run.leaveUnreduced(${name});`);
    return `${report}\n${this.loop.give(this.whole())}`;
  }

  private whole(): string {
    const args = this.parameters.map((code) => ({ code }));
    return this.emitter.expressions.construct(this.op, args).code;
  }

  /** Whether the term that `axioms` builds is at hand in each equation, with the arguments that it then has. */
  private get keepsWhole(): boolean {
    return hasAxioms(this.op) && !this.loop.split && !hasLazyArgument(this.op);
  }

  private axioms(): string {
    if (!hasAxioms(this.op)) return "";
    const { unit, matcher } = this.emitter;
    const collapsed = `!(${matcher.hasTop("whole", this.op)}) || whole === a0 || whole === a1`;
    const code = (): string => `const whole = ${this.whole()};\n${when(collapsed, this.loop.give("whole"))}`;
    return this.keepsWhole ? code() : unit.block(code);
  }

  private builtin(): string {
    const { program } = this.target;
    if (!program.isBuiltin(this.op)) return "";
    const { unit } = this.emitter;
    const builtin = unit.linked(`run.builtinOf(${unit.constant(this.op)})`);
    const result = program.reducesLiterals ? "run.reduceLiteral(result)" : "result";
    return `const result = ${builtin}(${this.parameters.join(", ")});\nif (result !== undefined) return ${result};`;
  }

  /** `owise` waits for the strategy's last 0. */
  private strategy(): string {
    const { op, equations } = this;
    const steps = strategyOf(op);
    const stages = steps.map((step, i) => {
      if (step === 0) return this.attempts(i === steps.length - 1 ? equations : equations.filter((e) => !e.owise));
      return `a${step - 1} = run.reduce(a${step - 1});`;
    });
    return stages.join("\n");
  }

  private attempts(equations: readonly Equation[]): string {
    const attempts = equations.map((equation) => {
      const left = leftOf(equation);
      return {
        args: left.kind === "application" && isByArguments(this.op, left) ? left.args : [],
        code: this.attempt(equation),
      };
    });
    return dispatch(this.emitter.matcher, attempts);
  }

  private attempt(equation: Equation): string {
    const { emitter, op } = this;
    const { unit } = emitter;
    const left = leftOf(equation);
    const right = normalize(equation.right);
    const block = unit.block(() => {
      const direct = left.kind === "application" && isByArguments(this.op, left);
      const goals: Goal[] = direct
        ? left.args.map((pattern, i) => ({ pattern, subject: `a${i}`, unreduced: isLazy(op, i) ? "lazy" : undefined }))
        : [{ pattern: left, subject: "whole", unreduced: "top" }];
      const solved = emitter.solve(goals, equation.conditions, [right], new Scope(), (scope) => {
        return emitter.applied(equation, () => this.whole(), scope) + this.tail(right, scope);
      });
      return direct || this.keepsWhole ? solved : `const whole = ${this.whole()};\n${solved}`;
    });
    return this.loop.place(op, block);
  }

  private tail(pattern: Pattern, scope: Scope): string {
    const { emitter } = this;
    const { unit, expressions } = emitter;
    if (pattern.kind === "application" && scope.instance(pattern) === undefined) {
      if (pattern.op.attributes.special === "if" && !this.target.tracing) {
        const test = unit.fresh("test");
        const [condition, yes, no] = pattern.args;
        return `const ${test} = ${emitter.value(condition, scope)};
${when(`${test} === true`, this.tail(yes, scope))}
${when(`${test} === false`, this.tail(no, scope))}
${this.loop.give(expressions.undecided(pattern, test, scope))}`;
      }
      const around = this.loop.surroundings?.enter(pattern, scope);
      if (around !== undefined) return around.code + this.tail(around.inner, scope);
      if (this.loop.jumpsTo(pattern.op)) {
        const args = expressions.arguments(pattern, scope).map(({ code }) => code);
        return this.loop.jump(pattern.op, args);
      }
    }
    return this.loop.give(emitter.value(pattern, scope));
  }
}
