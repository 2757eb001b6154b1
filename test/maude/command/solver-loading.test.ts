import { expect, test } from "vitest";
import { load } from "../../../src/index.js";
import { setSolverSource } from "../../../src/solver/loader.js";
import { results, sscc } from "./harness.js";

test("Z3 is asked for only when a query needs it", async () => {
  let requests = 0;
  setSolverSource(() => Promise.reject(new Error(`request ${++requests}`)));
  const module = `load smt
    mod M is pr INTEGER . pr META-LEVEL . sort S . ops a b : -> S . op holds : Boolean -> Bool . op isB : S -> Bool .
      eq holds(B:Boolean) = metaCheck(['INTEGER], upTerm(B:Boolean)) . eq isB(S:S) = S:S == b . rl a => b .
    endm\n`;
  expect(results((await sscc(`${module}set trace on .\nrew a .`)).out)).toEqual(["S: b"]);
  expect((await (await load(module, { language: "maude", init: "a" })).exact("isB(S:S)")).min).toBe(1);
  expect(requests).toBe(0);
  expect((await sscc(`${module}red holds(X:Integer * X:Integer > 1) .`)).errors).toHaveLength(1);
  expect(requests).toBe(1);
});
