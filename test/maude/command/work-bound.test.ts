import { expect, test } from "vitest";
import { proveShort } from "../../../src/maude/command/work-bound.js";

const module = (statements: string): string => `mod M is pr NAT . sort T . op z : -> T . op n : T -> T .
  ops plus ack : T T -> T . op _;_ : T T -> T [assoc] . ops f g : Nat -> Nat . vars X Y : T . var N : Nat .
  ${statements} endm\n`;
const PLUS = "eq plus(z, Y) = Y . eq plus(n(X), Y) = n(plus(X, Y)) .";
const ACKERMANN = "eq ack(z, Y) = n(Y) . eq ack(n(X), z) = ack(X, n(z)) . eq ack(n(X), n(Y)) = ack(X, ack(n(X), Y)) .";
const FACTORIAL = "eq f(0) = 1 . eq f(s N) = s N * f(N) .";

test.each([
  ["", "red 1 + 2 * 3 .", true],
  ["eq f(N) = N + 1 .", "red f(1) .", true],
  [PLUS, "red plus(n(n(z)), n(z)) .", true],
  [FACTORIAL, "red f(20) .", true],
  ["rl n(X) => X .", "rew n(n(z)) .", true],
  ["rl z => n(z) .", "red z .", true],
  // Each of these is long, deep or endless.
  [FACTORIAL, "red f(100000) .", false],
  [FACTORIAL, "red f(10 ^ 5) .", false],
  [FACTORIAL, "red f(f(9)) .", false],
  [ACKERMANN, "red ack(n(n(n(n(z)))), n(n(z))) .", false],
  ["eq f(N) = g(N) . eq g(N) = s f(N) .", "red f(0) .", false],
  ["ceq f(N) = 0 if f(s N) > 0 .", "red f(0) .", false],
  ["ceq f(N) = 0 if M:Nat := N * N /\\ g(M:Nat) > 0 . eq g(s N) = s g(N) .", "red f(1000) .", false],
  ["eq z ; z = z ; z ; z .", "red z ; z .", false],
  ["eq 3 = f(3) .", "red 1 + 2 .", false],
  ["rl z => n(z) .", "rew z .", false],
  ["rl z => n(z) .", "search z =>! X .", false],
  ["", "red random(1000000000) .", false],
])("with `%s`, that `%s` is short is proved: %s", (statements, command, proved) => {
  const proof = proveShort([{ name: "m", text: `${module(statements)}${command}\nquit` }]);
  expect(proof).toEqual(proved ? { quits: true } : undefined);
});
