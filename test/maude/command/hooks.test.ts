import { expect, test } from "vitest";
import { InputError } from "../../../src/diagnostic/errors.js";
import { maudeFiles } from "../../../src/generated/maudeFiles.js";
import { results, sscc } from "./harness.js";

const hooked = (imported: string, domain: string[], hook: string): string =>
  `fmod M is pr ${imported} . sort S . op h : ${domain.join(" ")} -> S [special (id-hook ${hook})] . endfm`;

test.each([
  ["NAT", ["Nat"], "bitwise-not", "h(0)", "Add protecting INT ."],
  ["NAT", ["Nat"], "rational-to-float", "h(1)", "Add protecting FLOAT ."],
  ["FLOAT", ["Float"], "float-to-string", "h(1.5)", "Add protecting STRING ."],
  ["STRING", ["String"], "string-to-qid", 'h("a")', "Add protecting QID ."],
  ["QID", ["Nat"], "meta-up", "h(3)", "Import the built-in module"],
  ["BOOL", ["Bool"], "ltl-solve", "h(true)", "Import the built-in module"],
])(
  "with only %s, an operator on %j with the hook %s says what it lacks",
  async (imported, domain, hook, term, hint) => {
    const { errors } = await sscc(`${hooked(imported, domain, hook)}\nred ${term} .`);
    expect(errors).toMatchObject([{ name: "InputError", line: 2, hint: expect.stringContaining(hint) }]);
  },
);

test("a hook works in a module that has what it needs", async () => {
  const { out } = await sscc("fmod M is pr INT . op h : Int -> Int [special (id-hook bitwise-not)] . endfm red h(5) .");
  expect(results(out)).toEqual(["NzInt: -6"]);
});

test("no built-in hook fails as a fault of sscc on an operator of the user's", async () => {
  const declared = Object.values(maudeFiles).flatMap((text) => [
    ...text.matchAll(/ : ([^\n]*?)[-~]> [^\n]*id-hook ([\w-]+)/g),
  ]);
  const arities = new Map(declared.map(([, domain, hook]) => [hook, domain.match(/\S+/g)?.length ?? 0]));
  expect(arities.size).toBeGreaterThan(150);
  const values = [
    ["BOOL", "Bool", "true"],
    ["NAT", "Nat", "3"],
    ["FLOAT", "Float", "1.5"],
    ["STRING", "String", '"1"'],
  ];
  const commands = [...arities].flatMap(([hook, arity]) =>
    values.map(([imported, sort, value]) => {
      const term = arity === 0 ? "h" : `h(${Array(arity).fill(value).join(", ")})`;
      return `${hooked(imported, Array(arity).fill(sort), hook)} red ${term} .`;
    }),
  );
  const { errors } = await sscc(commands.join("\n"));
  expect(errors.filter((error) => !(error instanceof InputError) && error.name !== "Inconclusive")).toEqual([]);
});
