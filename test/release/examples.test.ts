// examples/ in this folder holds the examples of version 1, byte for byte.
import { describe, expect, test } from "vitest";
import { load } from "../../src/index.js";
import { fileText } from "../calculi/models.js";
import { results, sscc } from "../maude/command/harness.js";
import { answers } from "./questions.js";

const { models, transcript } = JSON.parse(fileText("test/release/answers.json"));

describe.each(Object.keys(models))("%s", (name) => {
  const text = fileText(`test/release/examples/${name}`);
  const language = name.split(".")[1];

  test("gives the answers of version 1", async () => expect(await answers(load, name, text)).toEqual(models[name]));

  if (language !== "maude") {
    test("gives them under a copy of that version's rules", async () => {
      const rules = fileText(`test/release/rules/${language}.maude`);
      expect(await answers(load, name, text, rules)).toEqual(models[name]);
    });
  }
});

test("knowledge.maude gives the solutions of version 1", async () => {
  const { out, errors } = await sscc(fileText("test/release/examples/knowledge.maude"));
  expect([errors, ...results(out), ...out.match(/^(Solution|No ).*/gm)!]).toEqual([[], ...transcript]);
});
