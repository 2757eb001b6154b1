import { readdirSync } from "node:fs";
import { extname } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../src/analysis/run.js";
import { languages } from "../../src/calculi/index.js";
import { readSource, resolveSource } from "../../src/cli/files.js";
import { createHost } from "../../src/host/host.js";
import { example } from "../cli/harness.js";

test.each(["sscc", "stcc", "vpspa", "rtpa", "stopa"])(
  "%s: models that share the rules once read run as they do on rules of their own",
  async (language) => {
    const read = await languages[language]();
    const keptRules = new Map();
    // A model with unknown inputs has no run.
    const files = readdirSync(example(".")).filter(
      (name) => extname(name) === `.${language}` && name !== "overdraft.sscc",
    );
    // All are read before any runs, so that each run comes between others on the same signature.
    const [shared, alone] = [{ keptRules }, {}].map((more) =>
      files.map((name) => read(readSource(example(name)), { resolve: resolveSource, ...more }, createHost())),
    );
    expect(keptRules.size).toBeLessThan(files.length / 2);
    expect(keptRules.size).toBeGreaterThan(0);
    const options = { seed: 3, maxSteps: 200, trace: true };
    for (const [i, name] of files.entries()) {
      expect(await run(shared[i], options), name).toEqual(await run(alone[i], options));
    }
  },
);
