// Random programs for the interpreter of oracle.ts.
import fc from "fast-check";
import { type Action, SPACES, type Test, type Tree, type Value } from "./oracle.js";

const plain = fc.constantFrom<Value>(0, 1, 2, "a", "a", "b", "x", "x", "y", "size(M)");
const value: fc.Arbitrary<Value> = fc.oneof(plain, plain, fc.record({ sum: fc.tuple(plain, plain) }));
const condition: fc.Arbitrary<Test> = fc.tuple(value, fc.constantFrom("==", "<", "!=", "!=" as const), plain);
const maybe = <T>(each: fc.Arbitrary<T>) => fc.option(each, { nil: undefined, freq: 2 });
const [binds, length, where] = [fc.constantFrom("x", "y"), fc.integer({ min: 1, max: 4 }), maybe(condition)];

const tagged = <T>(kind: Tree["kind"], weight: number, parts: Record<string, fc.Arbitrary<unknown>>) => ({
  weight,
  arbitrary: fc.record(parts).map((fields) => ({ kind, ...fields }) as T),
});

const actions = (next: fc.Arbitrary<Tree>): fc.Arbitrary<Action> =>
  fc.oneof(
    tagged<Action>("wait", 1, { length, next }),
    tagged<Action>("ask", 1, { test: condition, next }),
    tagged<Action>("set", 3, { a: value, b: maybe(value), where, next }),
    tagged<Action>("send", 4, { fields: fc.tuple(value, value), where, next }),
    tagged<Action>("take", 3, { binds, second: maybe(plain), where, next }),
  );

export function trees(depth: number): fc.Arbitrary<Tree> {
  if (depth === 0) return fc.oneof(tagged<Tree>("nil", 1, {}), tagged<Tree>("record", 2, { value }));
  const next = trees(depth - 1);
  const sides = fc.tuple(next, next);
  return fc.oneof(
    { weight: 10, arbitrary: actions(next) },
    tagged<Tree>("race", 4, { actions: fc.array(actions(next), { minLength: 2, maxLength: 3 }) }),
    tagged<Tree>("within", 1, { test: condition, length, next, late: next }),
    tagged<Tree>("both", 1, { sides }),
    tagged<Tree>("coin", 1, { sides }),
    tagged<Tree>("if", 1, { test: condition, sides }),
    tagged<Tree>("let", 2, { binds, values: fc.array(value, { minLength: 1, maxLength: 2 }), next }),
    tagged<Tree>("go", 1, { target: fc.constantFrom(...SPACES), next }),
  );
}
