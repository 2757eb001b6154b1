// The JavaScript function that holds the equations of one operator, or of several that call one another in tail
// position. Its body is a loop, so that such a call is a jump. The arguments are `a0`, `a1` and so on.
import { when } from "../match/unit.js";
import type { Op } from "../term/signature.js";
import { Emitter } from "./emitter.js";
import type { Code, Compiled, Target } from "./runtime.js";
import { surroundingsOf, type Surroundings } from "./recursion.js";
import { canBeJumpedTo } from "../theory/tail-calls.js";

/** JavaScript engines do not optimise a very long function, so past this each equation gets one of its own. */
const MOST_IN_ONE_FUNCTION = 24;

export const parametersOf = (arity: number): string[] => Array.from({ length: arity }, (_, i) => `a${i}`);

export class Loop {
  readonly emitter: Emitter;
  readonly surroundings: Surroundings | undefined;
  /** With several members, `at` says whose turn it is. */
  private readonly registers: string[];
  /** Whether each equation is a function of its own. */
  readonly split: boolean;
  private parts = "";

  constructor(
    private readonly target: Target,
    private readonly members: readonly Op[],
  ) {
    const { program } = target;
    this.emitter = new Emitter(target);
    this.registers = [
      ...(members.length > 1 ? ["at"] : []),
      ...parametersOf(Math.max(...members.map((op) => op.arity))),
    ];
    const equations = members.flatMap((op) => program.equations.of(op));
    this.split = equations.length > MOST_IN_ONE_FUNCTION;
    const builds = !this.split && !target.tracing && !program.reducesLiterals;
    this.surroundings = builds ? surroundingsOf(this.emitter, this.jumpsTo, equations) : undefined;
  }

  readonly jumpsTo = (op: Op): boolean => this.members.includes(op) && canBeJumpedTo(op);

  /** The statements that end the loop with a result. */
  give(code: string): string {
    return this.surroundings === undefined ? `return ${code};` : `value = ${code};\nbreak again;`;
  }

  /** The statements that go on with a call of a member. */
  jump(op: Op, args: readonly string[]): string {
    const names = args.map(() => this.emitter.unit.fresh("n"));
    const prefix = this.split ? "next_" : "";
    return [
      ...args.map((code, i) => `const ${names[i]} = ${code};`),
      ...names.map((name, i) => `${prefix}a${i} = ${name};`),
      ...(this.members.length > 1 ? [`${prefix}at = ${this.members.indexOf(op)};`] : []),
      this.split ? "return null;" : "continue again;",
    ].join("\n");
  }

  /** The code that runs the block of one equation. One in a function of its own returns null to jump. */
  place(op: Op, block: string): string {
    if (!this.split) return block;
    const part = this.emitter.unit.fresh("equation");
    const parameters = parametersOf(op.arity).join(", ");
    this.parts += `var ${part} = function (${parameters}) ${block};\n`;
    const jump = `${this.registers.map((name) => `${name} = next_${name};\n`).join("")}continue again;`;
    return `{\nconst result = ${part}(${parameters});\n${when("result === null", jump)}\nif (result !== undefined) return result;\n}`;
  }

  /** The statement that leaves some of an operator's calls to its cache, if it has one. */
  private lookUp(op: Op): string {
    const { program, calls } = this.target;
    if (!calls || !program.pure.isWorthRemembering(op)) return "";
    const { unit } = this.emitter;
    const cache = unit.linked(`run.cacheOf(${unit.constant(op)})`);
    return `if (--${cache}.passes < 0) return ${cache}.lookUp([${parametersOf(op.arity).join(", ")}]);\n`;
  }

  /** The code of each member. `bodyOf` gives a block that ends by `give` or `jump`. */
  build(bodyOf: (op: Op) => string): Compiled<Code[]> {
    const { members, registers, surroundings } = this;
    const { unit } = this.emitter;
    const cases = members.map((op, i) => (members.length > 1 ? `case ${i}: ${bodyOf(op)}` : bodyOf(op)));
    const loop = `again: for (;;) ${members.length > 1 ? `switch (at) {\n${cases.join("\n")}\n}` : cases[0]}`;
    const body = surroundings
      ? `${surroundings.declarations}let value;\n${loop}\nreturn ${surroundings.close("value")};`
      : loop;
    const next =
      this.split && registers.length > 0 ? `var ${registers.map((name) => `next_${name}`).join(", ")};\n` : "";
    // In parentheses it is compiled at once, and not parsed a second time when it is called.
    const whole = `(function (${registers.join(", ")}) {\n${members.length === 1 ? this.lookUp(members[0]) : ""}${body}\n})`;
    if (members.length === 1) return unit.build(`[${whole}]`, next + this.parts);
    const entries = members.map((op, i) => {
      const parameters = parametersOf(op.arity);
      return `(${parameters.join(", ")}) => {\n${this.lookUp(op)}return cycle(${[i, ...parameters].join(", ")});\n}`;
    });
    return unit.build(`[${entries.join(", ")}]`, `${next}${this.parts}var cycle = ${whole};\n`);
  }
}
