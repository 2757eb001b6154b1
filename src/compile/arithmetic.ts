// The common case of a few built-ins, small integers and Booleans, as JavaScript to put in line.

export interface Inline {
  /** The `typeof` of every argument. */
  readonly type: "number" | "boolean";
  readonly guard?: (x: string, y: string) => string;
  readonly value: (x: string, y: string) => string;
  /** Whether the value holds only while it is a safe integer. */
  readonly mayOverflow?: boolean;
}

const comparison = (operator: string): Inline => ({ type: "number", value: (x, y) => `${x} ${operator} ${y}` });

// Adding 0 turns -0 into 0.
export const INLINE: Readonly<Record<string, Inline | undefined>> = {
  successor: { type: "number", guard: (x) => `${x} >= 0`, value: (x) => `${x} + 1`, mayOverflow: true },
  negate: { type: "number", value: (x) => `0 - ${x}` },
  add: { type: "number", value: (x, y) => `${x} + ${y}`, mayOverflow: true },
  subtract: { type: "number", value: (x, y) => `${x} - ${y}`, mayOverflow: true },
  multiply: { type: "number", value: (x, y) => `${x} * ${y} + 0`, mayOverflow: true },
  quotient: { type: "number", guard: (_, y) => `${y} !== 0`, value: (x, y) => `(${x} - ${x} % ${y}) / ${y} + 0` },
  remainder: { type: "number", guard: (_, y) => `${y} !== 0`, value: (x, y) => `${x} % ${y} + 0` },
  less: comparison("<"),
  "less-or-equal": comparison("<="),
  greater: comparison(">"),
  "greater-or-equal": comparison(">="),
  min: { type: "number", value: (x, y) => `(${x} < ${y} ? ${x} : ${y})` },
  max: { type: "number", value: (x, y) => `(${x} > ${y} ? ${x} : ${y})` },
  and: { type: "boolean", value: (x, y) => `${x} && ${y}` },
  or: { type: "boolean", value: (x, y) => `${x} || ${y}` },
  not: { type: "boolean", value: (x) => `!${x}` },
};
