import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

test.each([
  ["loaded by the first query", ""],
  ["loaded beforehand", "await loadSolver();"],
  ["asked while it is being loaded", "void loadSolver();"],
])("%s, the solver answers and lets the process end", (_, setUp) => {
  const program = `
    const { loadSolver, Solver } = await import("./src/solver/index.ts");
    ${setUp}
    console.log([new Solver().entails(true, false), new Solver().entails(false, false)].join());`;
  const flags = ["--import", "tsx", "--input-type=module", "--eval", program];
  expect(execFileSync(process.execPath, flags, { encoding: "utf8", timeout: 50_000 })).toBe("false,true\n");
});
