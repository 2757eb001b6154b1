// Inputs that once got a wrong answer, or none. expected.json says why each answer is the right one.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { built, finished, root, sscc } from "../cli/harness.js";

interface Case {
  file: string;
  command: string;
  args: string[];
  expect: {
    status?: number;
    stderr?: string;
    outcome?: string;
    min?: number;
    max?: number;
    mean?: number;
    /** An estimate's interval holds this value, and has at most the half-width `width`. */
    value?: number;
    width?: number;
  };
}

const here = join(root, "test/faults");
const cases = JSON.parse(readFileSync(join(here, "expected.json"), "utf8")) as Case[];

/** The longest case reads 300 models. */
const timeout = 300_000;
const alone = (line: string[]) =>
  finished(spawn(process.execPath, [built("sscc.cjs"), ...line], { timeout, killSignal: "SIGKILL" }));

test.each(cases.map((each) => [`${each.command} ${each.file} ${each.args.join(" ")}`, each] as const))(
  "%s",
  async (_, { file, command, args, expect: { status, stderr, value, width, ...fields } }) => {
    const sampling = command === "estimate" ? ["--seed", "1", "--workers", "1"] : [];
    const line = [command, join(here, file), ...args.map((arg) => arg.replace("{here}", here)), ...sampling, "--json"];
    // A limit on memory needs a process of its own.
    const { code, out, err } = await (args.includes("--max-memory") ? alone(line) : sscc(...line));
    if (status !== undefined) expect({ code, err }).toMatchObject({ code: status });
    if (stderr !== undefined) expect(err).toMatch(new RegExp(stderr));
    if (value === undefined && Object.keys(fields).length === 0) return;
    expect(out, err).not.toBe("");
    const json = JSON.parse(out);
    const result = json.results?.[0] ?? json;
    for (const [name, wanted] of Object.entries(fields))
      expect(result[name]).toEqual(typeof wanted === "number" ? expect.closeTo(wanted, 9) : wanted);
    if (value === undefined) return;
    expect([result.low <= value, value <= result.high]).toEqual([true, true]);
    expect((result.high - result.low) / 2).toBeLessThanOrEqual(width!);
  },
  timeout,
);
