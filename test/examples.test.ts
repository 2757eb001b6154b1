// Every example carries its own answers, and the index says what it teaches.
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { expect, test } from "vitest";
import { modelsUnder } from "../src/cli/folders.js";
import { example, sscc } from "./cli/harness.js";

const paths = modelsUnder([example("")]).map(({ path }) => path);
const texts = paths.map((path) => readFileSync(path, "utf8"));
/** A part that is no model by itself. */
const isImported = (name: string): boolean =>
  !/\brun\b/.test(readFileSync(example(name), "utf8")) &&
  texts.some((text) => text.includes(`import "${name.replace(/.*\//, "")}"`));
const names = paths.map((path) => relative(example(""), path));

// The larger robots are one model at other sizes.
test.each(names.filter((name) => !/robot.depth-(0[7-9]|1[0-2])/.test(name) && !isImported(name)))(
  "%s gives the answers that it expects",
  async (name) => {
    const { code, out, err } = await sscc("test", example(name), "--workers", "1");
    expect(code, out + err).toBe(0);
  },
);

test("the index has every example, and no other", () => {
  const listed = [...readFileSync(example("README.md"), "utf8").matchAll(/^\| \[[^\]]+\]\(([^)]+)\)/gm)].map(
    ([, to]) => to,
  );
  const wanted = new Set(names.filter((name) => !isImported(name)).map((name) => name.replace(/^robot.*/, "robot")));
  expect(listed.sort()).toEqual([...wanted].sort());
});
