// The models in cases/, each with the answers of expected.json and the reason for them.
import { expect, test } from "vitest";
import { load } from "../../../../src/index.js";
import { fileText } from "../../models.js";

interface Case {
  file: string;
  command: "run" | "check" | "exact" | "estimate";
  args: string[];
  expect: { outcome?: string; time?: number; min?: number; max?: number; value?: number; width?: number };
}

const read = (name: string): string => fileText(`test/calculi/sscc/data/cases/${name}`);

test.each(JSON.parse(read("expected.json")) as Case[])(
  "$command $file $args",
  async ({ file, command, args, expect: wanted }) => {
    const [query, , param] = args;
    const params = param === undefined ? {} : Object.fromEntries([param.split("=")]);
    const model = await load({ name: file, text: read(file) }, { params, resolve: read });
    expect(model.warnings).toEqual([]);
    if (command === "run") expect(await model.run({ seed: 1 })).toMatchObject(wanted);
    else if (command === "check") expect((await model.check(query)).results).toMatchObject([wanted]);
    else if (command === "exact") {
      const { min, max } = await model.exact(query);
      expect([min, max]).toEqual([expect.closeTo(wanted.min!, 8), expect.closeTo(wanted.max!, 8)]);
    } else {
      const { results } = await model.estimate(query, { seed: 1, samples: 8000, workers: 1 });
      expect(Math.abs(results[0].mean! - wanted.value!)).toBeLessThan(wanted.width!);
    }
  },
);
