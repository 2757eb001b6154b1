import { expect, test } from "vitest";
import { load } from "../../../src/index.js";
import { Loader, throwErrors } from "../../../src/maude/module/loader.js";

const files = {
  part: "fmod PART is sort S .\n op a : -> T . endfm",
  smt: "load smt\nfmod MINE is pr INTEGER . endfm",
  stop: "quit",
};
const resolve = (name: string) => (name in files ? { name, text: files[name as keyof typeof files] } : undefined);

const faulty = `load part
  mod M is pr PART . op b : -> S .
    rl b => c .
    rl b => b [owise] .
  endm
  load nowhere
  unify b =? b .`;

test("loading lists every problem, in the files that are loaded too", () => {
  const problems = new Loader(throwErrors, resolve).load({ name: "main", text: faulty });
  expect(problems.map(({ error, severity, inCommand }) => [error.file, error.line, severity, !!inCommand])).toEqual([
    ["part", 2, "error", false],
    ["main", 3, "error", false],
    ["main", 4, "warning", false],
    ["main", 6, "error", false],
    ["main", 7, "error", true],
  ]);
});

test("a model's error carries the later ones, but none from its commands", async () => {
  const error = await load(faulty, { language: "maude", init: "b", resolve }).catch((thrown) => thrown);
  expect(error.problems.map(({ line }: { line: number }) => line)).toEqual([2, 3, 6]);
});

test.each([
  ["load smt", "MINE"],
  ["fmod A is endfm fmod B is endfm select A .", "A"],
  ["fmod A is endfm\nload stop\nfmod B is endfm", "A"],
  ["fmod A is endfm\neof\nfmod B is endfm", "A"],
])("after %j the latest module is %s", (text, latest) => {
  const loader = new Loader(throwErrors, resolve);
  expect(loader.load({ name: "main", text })).toEqual([]);
  expect(loader.latest).toBe(latest);
});
