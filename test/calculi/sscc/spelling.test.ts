import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { load } from "../../../src/index.js";
import { example } from "../models.js";

const HEAD = "var S : Bool  param n = 2\n";
const warningsOf = async (text: string) =>
  (await load(HEAD + text)).warnings.map(({ line, column, message, hint }) => `${line}:${column} ${message}. ${hint}`);

test.each([
  ["space eve { } assert always not knows(/eev, S)", /^2:40 no space eev is declared or entered.*Did you mean eve\?/],
  ["run 0 in eve observe a = inconsistent(/evee)", /^2:40 no space evee .*Did you mean eve\?/],
  ["space 1 { } observe a = pooled({/1, /(n + 1)}, S)", /^2:\d+ no space 3 /],
  ["space a { space eve { } } assert all s: s != /eve", /no space eve .* in the root.*Did you mean \/a\/eve\?/],
  ["space 1 { space eve { } } assert all i in 1..n: empty(/i/eev)", /no space eev .*Did you mean eve\?/],
  ["if n > 2 { space eve { } } assert empty(/eve)", /no space eve /],
  ["space mallory { } run tell(S) in mallroy", /^2:34 the space mallroy is not declared.*Did you mean mallory\?/],
  ["space bob { } proc P(s) = tell(S) in s run P(Bob)", /^2:46 the space Bob .*Did you mean bob\?/],
  ["run (0 out vault) in vault || tell(S) in valut", /^2:42 the space valut .*Did you mean vault\?/],
  ["space alice { run tell(S) out alcie }", /^2:31 no space alcie .* blocks for ever. Did you mean alice\?/],
  ["space 1 { run tell(S) out 11 }", /^2:27 no space 11 .* blocks for ever/],
])("%s has a slip", async (text, warning) => expect(await warningsOf(text)).toEqual([expect.stringMatching(warning)]));

test.each([
  "run 0 in bob in alice assert empty(/alice/bob)",
  "proc P(s) = (0 out bob) in s run P(bob) assert empty(/bob)",
  "run for i in 1..n { (0 out 2) in i } assert empty(/2)",
  "space worker1 { } space roomA { } run 0 in worker2 || 0 in roomB",
  "run 0 in left || 0 in lift",
  "if n > 2 { space eve { run 0 out eve } }",
  "var L[] : Int space red { } proc P(c) = tell(L[c] > 0) run P(rod)",
  "for i in 1..n { space i { run 0 out 2 } } assert all i in 1..n: empty(/i)",
])("%s has none", async (text) => expect(await warningsOf(text)).toEqual([]));

test("a slip in a query comes with the result", async () => {
  const model = await load(`${HEAD} space eve { store S }`);
  const { warnings } = await model.search("some s: s == /eev");
  expect(warnings).toMatchObject([{ column: 15, hint: "Did you mean eve?" }]);
});

test("the examples have no slip", async () => {
  const names = readdirSync(new URL("../../../examples", import.meta.url)).filter((name) => name.endsWith(".sscc"));
  for (const name of [...names, "robot/depth-05.sscc"])
    expect([name, (await example(name)).warnings]).toEqual([name, []]);
});
