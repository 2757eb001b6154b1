// Writes a condition as a few prime implicants over its own comparisons, with Z3 judging each step.
import { showConstraint } from "../solver/index.js";
import type { Term } from "../term/term.js";
import { type Test, atomsOf, operatorIn, valueAt } from "./algebra.js";
import type { Conditions } from "./conditions.js";

const isEquation = (test: Term): boolean => operatorIn(test) === "equal" || operatorIn(test) === "unequal";

export function simplified(whole: Test, conditions: Conditions): Test {
  if (typeof whole === "boolean") return whole;
  const { algebra, solver } = conditions;
  const any = (cubes: readonly Term[][]): Test =>
    algebra.join(
      "or",
      cubes.map((cube) => algebra.join("and", cube)),
    );
  const implies = (cube: readonly Term[], goal: Test): boolean =>
    solver.entails(algebra.terms.store(cube), algebra.constraintOf(goal));
  const eitherWay = (atom: Term): string => [atom, algebra.not(atom)].map(showConstraint).sort()[0];
  const atoms = [...new Map(atomsOf(whole).map((atom) => [eitherWay(atom), atom])).values()];
  let cubes: Term[][] = [];
  while (!implies([whole], any(cubes))) {
    const point = conditions.pointIn(algebra.join("and", [whole, algebra.not(any(cubes))]));
    let cube = atoms.map((atom) => (valueAt(atom, point) ? atom : algebra.not(atom)));
    // Equations go first, as a range says more in fewer words than its members do.
    for (const literal of cube.toReversed().sort((a, b) => Number(isEquation(b)) - Number(isEquation(a)))) {
      const rest = cube.filter((each) => each !== literal);
      if (implies(rest, whole)) cube = rest;
    }
    cubes.push(cube);
  }
  for (const cube of cubes) {
    const others = cubes.filter((each) => each !== cube);
    if (implies(cube, any(others))) cubes = others;
  }
  const texts = cubes.map((cube) => cube.map(showConstraint));
  const isShared = (literal: Term): boolean => texts.every((each) => each.includes(showConstraint(literal)));
  return algebra.join("and", [
    ...(cubes[0] ?? []).filter(isShared),
    any(cubes.map((cube) => cube.filter((literal) => !isShared(literal)))),
  ]);
}
