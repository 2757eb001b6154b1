// Charts as a browser lays them out.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { example, scratch, sscc } from "../cli/harness.js";
import { chromiumPath, launch } from "../playground/chromium.js";

const skip = chromiumPath === undefined && !process.env.CI;
if (skip) console.warn("SKIPPED: the tests of charts need chromium on the PATH");

describe.skipIf(skip)("in Chromium", () => {
  const { folder, file } = scratch();
  const WAIT = file("wait.vpspa", "param n = 1 run wait Exp(n); a!");
  let browser: Browser;
  let page: Page;
  beforeAll(async () => void (page = await (browser = await launch()).newPage()));
  afterAll(() => browser.close());

  /** The texts that stick out of their picture or cover another. */
  async function spoiltLabels(...args: string[]): Promise<unknown[]> {
    const path = join(folder, "report.html");
    expect(await sscc(...args, "--report", path)).toMatchObject({ code: 0 });
    await page.setContent(readFileSync(path, "utf8"));
    expect(await page.locator("svg.picture text").count()).toBeGreaterThan(3);
    return page.locator("svg.picture text").evaluateAll((texts) =>
      texts
        .filter((text) => {
          const picture = text.closest("svg")!;
          const [a, frame] = [text, picture].map((each) => each.getBoundingClientRect());
          const others = [...picture.querySelectorAll("text")].filter((other) => other !== text);
          const covers = (b: DOMRect) => a.left < b.right && b.left < a.right && Math.abs(a.top - b.top) < 8;
          return a.left < frame.left || a.right > frame.right || others.some((b) => covers(b.getBoundingClientRect()));
        })
        .map((text) => text.textContent),
    );
  }

  /** The value of each dot, as a reader takes it from the labels on the left. */
  async function valuesRead(): Promise<number[]> {
    const labels = await page
      .locator("svg.picture g[text-anchor=end] text:not([y='0.71em'])[transform]")
      .evaluateAll((texts) =>
        texts.map((text) => [Number(text.textContent), (text as SVGTextElement).transform.baseVal[0].matrix.f]),
      );
    const dots = await page
      .locator("svg.picture circle")
      .evaluateAll((all) => all.map((dot) => dot.getAttribute("cy")));
    const ticks = labels.filter(([value]) => !Number.isNaN(value));
    const [[low, bottom], [high, top]] = [ticks[0], ticks.at(-1)!];
    return dots.map((y) => (high === low ? low : low + ((high - low) * (Number(y) - bottom)) / (top - bottom)));
  }

  test.each<[string, (n: number) => number]>([
    ["20 + 0 * time", () => 20],
    ["0 * time", () => 0],
    ["time * 0.00000015", (n) => 1.5e-7 / n],
    ["0 - time * 1e300", (n) => -1e300 / n],
    ["time * 123456789012345", (n) => 123456789012345 / n],
    ["1000000 + time", (n) => 1e6 + 1 / n],
  ])("a sweep of %s can be read off its chart", async (query, valueAt) => {
    expect(await spoiltLabels("exact", WAIT, query, "--param", "n=1..4")).toEqual([]);
    const values = [1, 2, 3, 4].map(valueAt);
    const errors = (await valuesRead()).map((read, index) => Math.abs(read - values[index]));
    expect(errors).toHaveLength(4);
    expect(Math.max(...errors)).toBeLessThanOrEqual(Math.abs(values[0] - values[3]) / 100);
  });

  test("the long run and a quantile have their pictures", async () => {
    const text = "cell n = 0 duration tell 0 proc P = wait Exp(1) -> set n := 1 - n -> P run P";
    const queries = ["longrun n", "quantile(0.9, time when n == 1)"];
    const flags = ["--samples", "60", "--max-steps", "4000", "--seed", "1"];
    expect(await spoiltLabels("estimate", file("flip.sscc", text), ...queries, ...flags)).toEqual([]);
    const labels = await page.locator("svg.picture text").allTextContents();
    expect(labels).toEqual(expect.arrayContaining(["warm-up", expect.stringMatching(/^90%: \d/)]));
  });

  test.each([
    [["exact", example("gossip.sscc"), "steps", "--param", "rate=1..7", "--param", "n=3"]],
    [["exact", WAIT, "time", "--param", "n=1000000000..1000000012"]],
    [
      [
        "estimate",
        WAIT,
        "time * 1e-12",
        "time * 1e14",
        "1e9 + time",
        "steps",
        "final",
        "--samples",
        "3000",
        "--seed",
        "1",
      ],
    ],
    [["run", file("long.sscc", "run (wait 123456789012 -> 0) in WWWWWWWWWWWWWWWWWWWWWWWW || wait 1 -> 0")]],
    [["run", WAIT, "--param", "n=1e9", "--seed", "1"]],
  ])("no label is cut or covered %#", async (args) => expect(await spoiltLabels(...args)).toEqual([]));
});
