import { expect } from "vitest";
import { load } from "../../src/index.js";

/** A condition is a constraint of the language, so an empty store can judge it. */
export async function expectEquivalent(variables: string, actual: string, expected: string): Promise<void> {
  const { outcome } = await (await load(variables)).search(`knows(/, (${actual}) == (${expected}))`);
  expect(outcome, `${actual} should be ${expected}`).toBe("found");
}
