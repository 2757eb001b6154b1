// Each case says why its answer is right.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { load } from "../../../src/index.js";

interface Case {
  file: string;
  command: "search" | "check" | "exact";
  args: string[];
  expect: { outcome?: string; groups?: string[][]; min?: number; max?: number };
}

const read = (name: string): string => readFileSync(new URL(`cases/${name}`, import.meta.url), "utf8");

test.each(JSON.parse(read("expected.json")) as Case[])("$command $file $args", async (each) => {
  const [query, , param] = each.args;
  const params = Object.fromEntries(param === undefined ? [] : [param.split("=")]);
  const model = await load(read(each.file), { language: "sscc", params });
  const { outcome, groups, min, max } = each.expect;
  if (each.command === "check") return expect((await model.check(query)).results[0].outcome).toBe(outcome);
  if (each.command === "exact") {
    const result = await model.exact(query);
    expect(result).toMatchObject({ outcome: "computed", min: expect.closeTo(min!, 9), max: expect.closeTo(max!, 9) });
    return;
  }
  const result = await model.search(query);
  expect(result.outcome).toBe(outcome);
  if (groups !== undefined) expect(result.solutions[0].reasons).toMatchObject([{ kind: "coalitions", groups }]);
});
