// What the package gives to those who install it.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { built, root, scratch } from "./cli/harness.js";

const { folder, file } = scratch();

test("the types check with no other package, and without Node's", () => {
  cpSync(built("types"), join(folder, "node_modules/sscc/dist/types"), { recursive: true });
  cpSync(join(root, "package.json"), join(folder, "node_modules/sscc/package.json"));
  const user = file(
    "user.mts",
    `import { load, loadMaude } from "sscc";
    const maude = await loadMaude("", { operators: { twice: (n) => 2n * (n.value as bigint) } });
    export const sorts: string[] = [...maude.module().parse("1").match("N:Nat")].map(({ term }) => term.sort);
    const model = await load("run 0");
    export const mean: number | null = (await model.estimate("time", { workers: 2 })).results[0].mean;
    // @ts-expect-error A seed is a number.
    await model.run({ seed: "1" });`,
  );
  const program = ts.createProgram([user], {
    strict: true,
    types: [],
    lib: ["lib.es2022.d.ts", "lib.webworker.d.ts"],
    skipDefaultLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
  });
  const errors = ts.getPreEmitDiagnostics(program);
  expect(
    errors.map((each) => `${each.file?.fileName}: ${ts.flattenDiagnosticMessageText(each.messageText, " ")}`),
  ).toEqual([]);
});

test("each package whose code is bundled has its notice", () => {
  const code = readdirSync(built("")).filter((name) => /\.c?js$/.test(name));
  // The bundler names the source of each part in a comment.
  const sources = code.flatMap((name) => [
    ...readFileSync(built(name), "utf8").matchAll(/^\/\/ \S*node_modules\/((?:@[^/]+\/)?[^/]+)/gm),
  ]);
  const packages = new Set(sources.map(([, name]) => name));
  expect(packages).toContain("ohm-js");
  for (const folder of ["", "playground"]) {
    const notices = readFileSync(built(join(folder, "licences.txt")), "utf8").split(/^-{80}\n\n/m);
    for (const name of packages) expect(notices.find((text) => text.startsWith(`${name} `))).toMatch(/copyright/i);
  }
});
