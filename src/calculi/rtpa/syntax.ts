// The syntax trees of rtpa.ohm.
import { InputError, type Span } from "../../diagnostic/errors.js";
import grammar from "../../generated/grammars/rtpa.js";
import { type Expression, type Indexed, type Name, type Range, between } from "../../syntax/expression.js";
import { above } from "../../syntax/limits.js";
import { type Actions, Parser, optional, spanOf, tree, type Level, byLevels } from "../../syntax/parser.js";
import type { Declaration, Use } from "../shared/declarations.js";
import { threadActions } from "../threads/syntax.js";

export type Target = Name | Indexed;
export type Composition = "||" | "<|>" | "|||";

export interface Arm<Head> {
  readonly head: Head;
  readonly body: Process;
  readonly span: Span;
}

export type Process = { readonly span: Span } & (
  | { readonly kind: "skip" | "stop" }
  | { readonly kind: "assign" | "alloc"; readonly target: Target; readonly value: Expression }
  | { readonly kind: "release" | "inc" | "dec"; readonly target: Target }
  | { readonly kind: "eval" | "wait"; readonly value: Expression }
  | { readonly kind: "raise"; readonly event: Name }
  | { readonly kind: "sequence"; readonly parts: readonly Process[] }
  | { readonly kind: "goto"; readonly use: Use }
  | { readonly kind: "if"; readonly condition: Expression; readonly yes: Process; readonly no?: Process }
  | { readonly kind: "switch"; readonly value: Expression; readonly arms: readonly Arm<Expression | "else">[] }
  | { readonly kind: "while" | "repeat"; readonly condition: Expression; readonly body: Process }
  | { readonly kind: "for"; readonly index: Name; readonly range: Range; readonly body: Process }
  | { readonly kind: "composition"; readonly operator: Composition; readonly operands: readonly Process[] }
  | { readonly kind: "interrupt"; readonly body: Process; readonly handler: Process }
  | { readonly kind: "at"; readonly arms: readonly Arm<Expression>[] }
  | { readonly kind: "on" | "onInterrupt"; readonly arms: readonly Arm<Name>[] }
  /** A form of a calculus that extends this one. */
  | { readonly kind: "added" }
  | Use
);

export interface Variables {
  readonly kind: "var";
  readonly names: readonly Name[];
  readonly type: Name;
  readonly value?: Expression;
}

export interface Input {
  readonly kind: "input";
  readonly time: Expression;
  readonly stimulus: Name | { readonly kind: "port"; readonly target: Indexed; readonly value: Expression };
  readonly span: Span;
}

export type Statement =
  | Declaration<Process>
  | Variables
  | Input
  | { readonly kind: "event"; readonly names: readonly Name[] }
  | { readonly kind: "system"; readonly span: Span }
  | { readonly kind: "added" };

/** An `interrupt`, waiting for the processes on its two sides. */
export type Interrupt = (body: Process, handler: Process, span: Span) => Process;

const SPELLINGS: Readonly<Record<string, Composition>> = { "⫴": "|||", "∯": "<|>", "∥": "||", "‖": "||" };

const bodiesOf = (arms: readonly Arm<unknown>[]): Process[] => arms.map((arm) => arm.body);

export const whole = (extents: readonly Span[]): Span => between(extents[0], extents[extents.length - 1]);

const sequence = (...marks: string[]): Level<Process> => ({
  has: (joint) => marks.includes(joint.sourceString),
  join: (parts, extents) => above(parts, { kind: "sequence", parts, span: whole(extents) }),
});

const compositions: Level<Process> = {
  has: (joint) => joint.child(0).ctorName === "composition",
  join(operands, extents, joints) {
    const operators = joints.map(({ sourceString }) => SPELLINGS[sourceString] ?? (sourceString as Composition));
    const [operator] = operators;
    const odd = operators.findIndex((each) => each !== operator);
    if (odd >= 0) {
      const hint = `Write (P ${operator} Q) ${operators[odd]} R, or P ${operator} (Q ${operators[odd]} R).`;
      throw new InputError(`${operator} and ${operators[odd]} need parentheses to mix`, spanOf(joints[odd]), hint);
    }
    return above(operands, { kind: "composition", operator, operands, span: whole(extents) });
  },
};

const interrupts: Level<Process> = {
  has: (joint) => joint.sourceString.startsWith("interrupt"),
  join: (operands, extents, joints) =>
    operands.reduce((body, handler, i) =>
      tree<Interrupt>(joints[i - 1])(body, handler, between(extents[0], extents[i])),
    ),
};

export const LEVELS = [compositions, interrupts, sequence(">>", "≫"), sequence(";")];

export const actions: Actions = {
  ...threadActions,
  Variables(_var, names, _colon, type, _equals, value): Variables {
    return { kind: "var", names: tree<Name[]>(names), type: tree<Name>(type), value: optional(value) };
  },
  Events: (_event, names): Statement => ({ kind: "event", names: tree<Name[]>(names) }),
  Input(_input, time, _colon, stimulus): Input {
    return { kind: "input", time: tree(time), stimulus: tree<Input["stimulus"]>(stimulus), span: spanOf(this) };
  },
  Stimulus_port: (target, _equals, value) => ({ kind: "port", target: tree<Indexed>(target), value: tree(value) }),
  System(_system, _name): Statement {
    return { kind: "system", span: spanOf(this) };
  },
  Process: byLevels(...LEVELS),
  Interrupt(_interrupt): Interrupt {
    return (body, handler, span) => above([body, handler], { kind: "interrupt", body, handler, span });
  },
  Statement_if(_if, condition, _then, first, _else, second): Process {
    const [yes, no] = [tree<Process>(first), optional<Process>(second)];
    return above(no ? [yes, no] : [yes], { kind: "if", condition: tree(condition), yes, no, span: spanOf(this) });
  },
  Statement_switch(_switch, value, _open, list, _close): Process {
    const arms = tree<Arm<Expression | "else">[]>(list);
    const early = arms.slice(0, -1).find(({ head }) => head === "else");
    if (early !== undefined) throw new InputError("else must be the last arm of a switch", early.span);
    return above(bodiesOf(arms), { kind: "switch", value: tree(value), arms, span: spanOf(this) });
  },
  Statement_while(_while, condition, _do, statement): Process {
    const body = tree<Process>(statement);
    return above([body], { kind: "while", condition: tree(condition), body, span: spanOf(this) });
  },
  Statement_repeat(_repeat, statement, _while, condition): Process {
    const body = tree<Process>(statement);
    return above([body], { kind: "repeat", condition: tree(condition), body, span: spanOf(this) });
  },
  Statement_for(_for, index, _in, range, _do, statement): Process {
    const body = tree<Process>(statement);
    return above([body], {
      kind: "for",
      index: tree<Name>(index),
      range: tree<Range>(range),
      body,
      span: spanOf(this),
    });
  },
  Statement_goto(_goto, use): Process {
    return { kind: "goto", use: tree<Use>(use), span: spanOf(this) };
  },
  Statement_at(_at, _open, list, _close): Process {
    const arms = tree<Arm<Expression>[]>(list);
    return above(bodiesOf(arms), { kind: "at", arms, span: spanOf(this) });
  },
  Statement_on(_on, urgent, _open, list, _close): Process {
    const arms = tree<Arm<Name>[]>(list);
    return above(bodiesOf(arms), { kind: urgent.numChildren > 0 ? "onInterrupt" : "on", arms, span: spanOf(this) });
  },
  Statement_wait(_wait, value): Process {
    return { kind: "wait", value: tree(value), span: spanOf(this) };
  },
  Statement_eval(_eval, value): Process {
    return { kind: "eval", value: tree(value), span: spanOf(this) };
  },
  Statement_alloc(_alloc, target, _at, value): Process {
    return { kind: "alloc", target: tree<Target>(target), value: tree(value), span: spanOf(this) };
  },
  Statement_change(word, target): Process {
    return { kind: word.sourceString as "release" | "inc" | "dec", target: tree<Target>(target), span: spanOf(this) };
  },
  Statement_raise(_raise, event): Process {
    return { kind: "raise", event: tree<Name>(event), span: spanOf(this) };
  },
  Statement_plain: (word): Process => ({ kind: word.sourceString as "skip" | "stop", span: spanOf(word) }),
  Statement_assign(target, _becomes, value): Process {
    return { kind: "assign", target: tree<Target>(target), value: tree(value), span: spanOf(this) };
  },
  Arm(head, _arrow, body): Arm<unknown> {
    return { head: tree<unknown>(head), body: tree<Process>(body), span: spanOf(this) };
  },
};

export function advise(expected: readonly string[], found: string): string | undefined {
  const expects = (what: string): boolean => expected.includes(what);
  // Where a declaration could end, Ohm lists nothing.
  const afterStatement = expected.length === 0 || expects('";"');
  if (found === "=" && expects('":="')) return "An assignment is written x := e.";
  if (found === "0" && expects("a statement")) return "The statement that does nothing is skip.";
  if (["", ")", "}", ","].includes(found) && expects("a statement"))
    return "A semicolon goes between statements, and not after the last.";
  if (found === "{" && expects("a statement")) return "Group statements with parentheses, as in (P; Q).";
  if (found === "else" && afterStatement)
    return "An arm of more than one statement needs parentheses: if e then (P; Q) else R.";
  if (found === ";" && expects('"while"'))
    return "A body of more than one statement needs parentheses: repeat (P; Q) while e.";
  if (found === ":" && expects('"->"')) return "An arm is written e -> P.";
  if (found === "+" && afterStatement) return "After wait, a sum needs parentheses, as in wait (d + 1).";
  if (found === "-" && afterStatement) return "After wait, a difference needs parentheses, as in wait (d - 1).";
  if (found === "?" || found === "!") return "Channels belong to stopa, which reads .stopa files.";
  return /^\p{L}/u.test(found) && afterStatement ? "Put a semicolon between two statements." : undefined;
}

export const parser = new Parser(grammar, actions, { phrases: { Statement: "a statement" }, advise });

export const STARTERS = ["system", "var", "event", "input", "param", "proc", "run", "observe", "assert", "expect"];
