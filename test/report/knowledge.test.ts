import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { example, scratch, sscc } from "../cli/harness.js";

const { folder, file } = scratch();

async function shown(...args: string[]) {
  const { out } = await sscc(...args, "--report", join(folder, "report.html"));
  const { document } = parseHTML(readFileSync(join(folder, "report.html"), "utf8"));
  const rows = (selector: string): string[][] =>
    [...document.querySelectorAll(selector)].map((row) => [...row.children].map((cell) => cell.textContent!));
  return { out, rows, document };
}

test("a false infers shows the two runs side by side", async () => {
  const text = `cell coin = "" duration tell 1 space eve { }
    run set coin := "up" -> exc { 0.5: set coin := "<b>heads</b>", 0.5: set coin := "tails" }`;
  const query = 'coin == "tails" and not infers(/eve, coin == "tails")';
  const { out, rows, document } = await shown("search", file("coin.sscc", text), query);
  expect(rows(".two-runs tr.differs")).toEqual([
    ['/  set coin := "tails"', '/  set coin := "<b>heads</b>"'],
    [expect.stringMatching(/coin = "?tails/), expect.stringMatching(/coin = "?<b>heads/)],
  ]);
  expect(rows(".two-runs tbody tr")[0][1]).toContain('set coin := "up"');
  expect(document.querySelector(".two-runs b")).toBeNull();
  expect(out).toMatch(/set coin := "tails" +≠ +\/ +set coin := "<b>heads<\/b>"/);
});

test("a false common shows each link of its chain", async () => {
  const formula = "always (knows(/1, Got[2]) implies common(Generals, attack))";
  const { out, rows } = await shown("check", example("generals.sscc"), formula);
  expect(rows(".two-runs thead tr").map(String)).toEqual(["This run,Run 1", "Run 1,Run 2", "Run 2,Run 3"]);
  expect(out.match(/\/\d(?= cannot tell these apart)/g)).toEqual(["/2", "/1", "/2"]);
});

test("coalitions and further bindings are listed", async () => {
  const shares = file(
    "shares.sscc",
    "var A, B : Bool space a { store A } space b { store B } space c { store A and B }",
  );
  const { out, document } = await shown(
    "search",
    shares,
    "smallest(children(/), A and B) == 1 and some s in children(/): knows(s, A)",
  );
  const items = [...document.querySelectorAll("li")].map((each) => each.textContent);
  for (const text of ["{/c}", "{/a, /b}", "s = /c"]) {
    expect(items).toContain(text);
    expect(out).toContain(text);
  }
});
