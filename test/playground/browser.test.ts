// The playground and a report, in Chromium. Tests share pages where they can, as each new page loads Z3 again.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, Locator, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { playgroundFiles } from "../../src/cli/playground-files.js";
import { type PlaygroundServer, servePlayground } from "../../src/cli/playground-server.js";
import { asDraft } from "../../src/playground/draft.js";
import { fragmentOf } from "../../src/playground/link.js";
import { built, example, scratch, sscc } from "../cli/harness.js";
import { MARKED_UP_MODEL, MARKUP } from "../report/markup.js";
import { chromiumPath, launch, plainHost } from "./chromium.js";
import { FORMAT_1 } from "./links.js";

const skip = chromiumPath === undefined && !process.env.CI;
if (skip) console.warn("SKIPPED: the browser tests need chromium on the PATH");

describe.skipIf(skip)("in Chromium", { timeout: 120_000 }, () => {
  const { folder, file } = scratch();
  let browser: Browser;
  let server: PlaygroundServer;
  let page: Page;
  /** Uncaught errors, dialogs, breaches of the content policy, and requests to another site. */
  const mishaps: string[] = [];

  async function visit(url: string): Promise<Page> {
    const opened = await (await browser.newContext({ viewport: { width: 1280, height: 900 } })).newPage();
    opened.setDefaultTimeout(45_000);
    opened.on("pageerror", (error) => mishaps.push(error.message));
    opened.on("dialog", (dialog) => mishaps.push(dialog.message()));
    opened.on("console", (message) => message.type() === "error" && mishaps.push(message.text()));
    const home = url.startsWith("file:") ? url : new URL(url).origin;
    opened.context().on("request", (request) => request.url().startsWith(home) || mishaps.push(request.url()));
    await opened.goto(url);
    return opened;
  }

  const tab = (name: string, on = page): Locator => on.getByRole("tab", { name });
  const editor = (name = "Model", on = page): Locator => on.getByRole("textbox", { name, exact: true });
  const shown = (selector: string, on = page): Promise<string[]> => on.locator(selector).allTextContents();
  const idle = (on = page): Promise<void> => on.locator("#stop").waitFor({ state: "hidden" });

  async function begin(tool: string, fields: Record<string, string> = {}, on = page): Promise<void> {
    await tab(tool, on).click();
    for (const [label, text] of Object.entries(fields)) await on.locator("#fields").getByLabel(label).fill(text);
    await on.locator("#start").click();
  }

  async function use(tool: string, fields: Record<string, string> = {}, on = page): Promise<string> {
    await begin(tool, fields, on);
    await idle(on);
    return (await shown("#result :is(.outcome, .facts, .problem p:first-child)", on)).join(" | ");
  }

  async function write(language: string, text: string, more: object = {}): Promise<void> {
    const fragment = await fragmentOf(asDraft({ language, text, ...more })!);
    if (await page.locator("#dismiss").isVisible()) await page.locator("#dismiss").click();
    await page.evaluate((hash) => (location.hash = hash), fragment);
    await page.getByText("came from a link").waitFor();
  }

  async function saved(name: string, on = page): Promise<string> {
    const [download] = await Promise.all([
      on.waitForEvent("download"),
      on.getByRole("button", { name }).first().click(),
    ]);
    return readFileSync(await download.path(), "utf8");
  }

  beforeAll(async () => {
    [browser, server] = await Promise.all([launch(), servePlayground(playgroundFiles(built("playground")), [0])]);
    page = await visit(server.url);
  });
  afterEach(() => expect(mishaps.splice(0)).toEqual([]));
  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  test("Example 3 runs, from the keyboard", async () => {
    await editor().press("ControlOrMeta+Enter");
    await page.locator(".outcome").waitFor();
    // In, ask, out, in, in and tell: 0.5 + 0.1 + 0.65 + 0.5 + 0.65 + 0.2.
    expect(await shown(".facts")).toEqual([expect.stringMatching(/^time 2\.6 · 8 events/)]);
    expect(await shown(".space.changed text")).toEqual(["/1/0", "Y > 5", "Y < 10"]);
    await editor().press("Tab");
    expect(await page.evaluate(() => document.activeElement!.id)).toBe("tab-run");
    await page.keyboard.press("ArrowRight");
    expect(await tab("Search").getAttribute("aria-selected")).toBe("true");
  });

  test("search, check and exact", async () => {
    expect(await use("Search", { Condition: "some s: knows(s, Z != 10)" })).toMatch(/^found \| 1 solution/);
    expect(await shown(".solution h3")).toEqual(["Solution 1, with s = /2"]);
    expect(await use("Check", { Formula: "always not bounded" })).toMatch(/^fails/);
    expect(await use("Exact", { Query: "time" })).toMatch(/^exact/);
    expect((await shown(".figures dd"))[0]).toBe("2.6");
    expect(await saved("Save DOT")).toMatch(/^digraph/);
  });

  test("unknown inputs and knowledge, as their examples open", async () => {
    await page.getByLabel("Examples").selectOption("overdraft.sscc");
    expect(await use("Search")).toMatch(/^found/);
    expect((await shown("#result p code"))[0]).toBe("Price > 0 and Balance >= Price and Balance <= Price + 9");
    expect(await page.locator("#result figure", { hasText: "Inputs" }).locator("svg rect").count()).toBeGreaterThan(0);
    await page.getByLabel("Examples").selectOption("diners.sscc");
    expect(await use("Exact")).toMatch(/^exact/);
    // The entropy of (1/4, 3/4).
    expect(Number((await shown(".figures dd"))[0])).toBeCloseTo(2 - 0.75 * Math.log2(3), 8);
    expect(await use("Check", { Formula: "always (payer == 2 and final implies infers(/1, payer == 2))" })).toMatch(
      /^fails/,
    );
    expect(await shown("#result th")).toEqual(expect.arrayContaining(["This run", "The other run"]));
  });

  test("the fields for the long run, a comparison, splitting and a strategy", async () => {
    const expectInterval = async (around: number): Promise<void> => {
      const [low, high] = (await shown(".figures dd"))[1].split(" to ").map(Number);
      expect([low < around, around < high, high - low < around]).toEqual([true, true, true]);
    };
    await write(
      "sscc",
      `param down = 3 cell n = 1 duration tell 0
      proc P = race { wait Exp(1) -> set n := min(n + 1, 6) -> P, wait Exp(down) -> set n := max(n - 1, 0) -> P }
      run P`,
    );
    const idleShare = (down: number): number => (1 - 1 / down) / (1 - down ** -7);
    await use("Exact", { Query: "longrun n == 0" });
    expect(Number((await shown(".figures dd"))[0])).toBeCloseTo(idleShare(3), 8);
    // By time 5 the walk has all but forgotten its start.
    await use("Estimate", { Queries: "(n == 0) at 5", Versus: "down=5", Seed: "1", Samples: "500" });
    await expectInterval(idleShare(5) - idleShare(3));
    await use("Estimate", { Queries: "n > 0 until n == 6", Versus: "", "Split on": "n", Samples: "20" });
    await expectInterval((3 - 1) / (3 ** 6 - 1));
    await write(
      "maude",
      `mod M is sort S . ops a b c : -> S . rl [stay] : a => a [metadata "6"] .
      rl [go] : a => b [metadata "3"] . rl [go] : a => c [metadata "1"] . endm`,
    );
    await use("Exact", { Query: "steps", "First state": "a", Assign: "metadata" });
    expect((await shown(".figures dd"))[0]).toBe("2.5");
    await use("Exact", { Strategy: "stay ; stay ; go", Assign: "" });
    expect((await shown(".figures dd"))[0]).toBe("3");
  });

  test("one seed gives the same run and the same estimate as on the command line", async () => {
    await page.getByLabel("Examples").selectOption("tasks.sscc");
    await use("Run", { Seed: "11" });
    const [html, csv] = [join(folder, "run.html"), join(folder, "estimate.csv")];
    await sscc("run", example("tasks.sscc"), "--seed", "11", "--report", html);
    // JavaScript leaves the last bit of functions such as `Math.pow` to each engine.
    const rounded = (text: string): string => text.replace(/\d+\.\d{10,}/g, (digits) => Number(digits).toPrecision(12));
    // A witness is any one of many, and the solver's choice may depend on what it was asked before.
    const film = (text: string): string[] => rounded(text).match(/"event":\d+,"time":[^,]+|\["\w+","\/[^\]]*\]/g)!;
    expect(film(await saved("Save report"))).toEqual(film(readFileSync(html, "utf8")));
    await use("Estimate", { Queries: "time\nhired", Seed: "11", Samples: "100" });
    await sscc("estimate", example("tasks.sscc"), "time", "hired", "--seed", "11", "--samples", "100", "--csv", csv);
    expect(rounded(await saved("Save CSV"))).toBe(rounded(readFileSync(csv, "utf8")));
    expect(await shown(".command")).toEqual(["sscc estimate tasks.sscc time hired --seed 11 --samples 100"]);
  });

  test("typing goes on during a long job, and Stop shows what is known", async () => {
    await begin("Estimate", { Queries: "time", Samples: "1e12" });
    await page.locator("#status", { hasText: /\d runs/ }).waitFor();
    await editor().press("ControlOrMeta+Home");
    await page.keyboard.type("// typed\n");
    expect([(await shown("#model .cm-line"))[0], await page.locator("#stop").isVisible()]).toEqual(["// typed", true]);
    await page.locator("#stop").click();
    await idle();
    expect(await shown("#result .caveat")).toEqual(["Inconclusive: interrupted"]);
    expect((await shown(".figures dt"))[0]).toBe("mean so far");
  });

  test("stepping takes the branch that the user picks, and takes it back", async () => {
    await write("sscc", "var A, B : Bool\nrun wait 1 -> exc { 0.25: tell(A), 0.75: tell(B) }");
    await use("Step");
    expect(await shown(".option")).toEqual(["0.25 / tell(A)", "0.75 / tell(B)"]);
    await page.keyboard.press("Tab");
    for (const events of ["1 event", "2 events"]) {
      await page.keyboard.press("Enter");
      await page.getByText(`after ${events}`).waitFor();
    }
    expect([await shown(".outcome"), await shown(".space text")]).toEqual([["final"], ["/", "B"]]);
    await page.getByRole("button", { name: "Take back" }).click();
    await page.getByText("after 1 event").waitFor();
    expect(await shown(".option")).toEqual(["tell / tell(B)"]);
  });

  test("an error shows at its line as it is typed, and goes when it is mended", async () => {
    await editor().fill("var Load : Int\n\nrun tell(Laod > 1)");
    await page.locator(".cm-lintRange-error", { hasText: "Laod" }).waitFor();
    expect(await shown("#problems")).toEqual([expect.stringMatching(/^Line 3, column 10: .*Laod.*Load/)]);
    await editor().fill("var Load : Int\n\nrun tell(Load > 1)");
    await page.locator("#problems .problem").waitFor({ state: "detached" });
  });

  test("an edited rule changes the run, and a broken one is marked", async () => {
    const replace = async (old: string, by: string): Promise<void> => {
      await editor("Rules").press("ControlOrMeta+f");
      await page.getByPlaceholder("Find").fill(old);
      await page.getByPlaceholder("Replace").fill(by);
      await page.getByPlaceholder("Replace").press("End");
      await page.getByRole("button", { name: "replace all" }).click();
    };
    await tab("Rules").click();
    await replace("(B & conjuncts(C))", "(B)");
    expect(await use("Run")).toMatch(/^final/);
    expect(await shown(".space text")).toEqual(["/"]);
    await replace("store : (B)", "store : (Oops)");
    await page.locator("#problems", { hasText: /Rules, line \d+.*Oops/ }).waitFor();
    await page.getByRole("button", { name: "Reset the rules" }).click();
    await use("Run");
    expect(await shown(".space text")).toEqual(["/", "Load > 1"]);
  });

  test.each([
    ["stcc", "watchdog.stcc"],
    ["vpspa", "timer.vpspa"],
    ["rtpa", "control.rtpa"],
    ["stopa", "meet.stopa"],
  ])("an example of %s is highlighted, and runs as on the command line", async (_, name) => {
    await page.getByLabel("Examples").selectOption(name);
    const { outcome, steps } = JSON.parse(
      (await sscc("run", example(name), "--seed", "2", "--until", "20", "--json")).out,
    );
    const result = await use("Run", { Seed: "2", Until: "20" });
    expect(result).toMatch(new RegExp(`^${outcome.replace("limit", "stopped")}.* ${steps} events?`));
    expect(await shown("#model .cm-line span")).toContain("run");
  });

  test("a Maude file's commands run, and Stop ends one that never gives way", async () => {
    await write(
      "maude",
      "mod M is sort S . ops a b : -> S . rl a => b . rl b => a . endm\nreduce in NAT : 6 * 7 .\nrewrite in M : a .",
    );
    await begin("Commands");
    await page.locator(".transcript", { hasText: /result NzNat: 42[^]*rewrite in M/ }).waitFor();
    await page.locator("#stop").click();
    await idle();
    expect(await shown("#result")).toEqual([expect.stringMatching(/^Inconclusive: interrupted[^]*42/)]);
  });

  test("a stack overflow is inconclusive", async () => {
    const endless = "mod M is pr NAT . op f : Nat -> Nat . eq f(N:Nat) = f(N:Nat + 1) * f(N:Nat + 2) . endm";
    await write("maude", endless, { settings: { init: "f(0)" } });
    expect(await use("Run")).toMatch(/^Inconclusive: .*nested too deeply.*use the sscc command/);
  });

  test("markup stays text, in the playground and in a report", async () => {
    const assertText = async (on: Page): Promise<void> => {
      expect(await on.locator("img[src=x], i:not(.key), b:text('bold')").count()).toBe(0);
      expect([await on.title(), ...(await shown(".command", on))]).toEqual([
        expect.stringContaining(MARKUP),
        expect.stringContaining("<img"),
      ]);
      expect(await shown(".event .rule", on)).toEqual(["<b>bold</b>"]);
      await on.getByRole("slider").fill("0");
      expect(await shown(".term", on)).toEqual([`say(${JSON.stringify(MARKUP)})`]);
    };
    await write("maude", MARKED_UP_MODEL, { name: `${MARKUP}.maude` });
    expect(await use("Search", { Condition: `S:State =/= say(${JSON.stringify(MARKUP)})` })).toMatch(/^found/);
    await assertText(page);
    const report = await visit(pathToFileURL(file("markup.html", await saved("Save report"))).href);
    await assertText(report);
    expect(await shown(".listing code", report)).toEqual([MARKED_UP_MODEL.trim()]);
    await report.context().close();
  });

  test("the text survives a reload, an example and a link, and Share carries it", async () => {
    await write("sscc", "run 0", { name: "mine.sscc" });
    await editor().fill("// mine");
    await page.waitForURL(server.url);
    await page.reload();
    await editor().getByText("// mine").waitFor();
    await page.getByLabel("Examples").selectOption("containers.sscc");
    await write("sscc", "// theirs");
    await page
      .getByLabel("Examples")
      .selectOption({ label: (await shown("option")).find((each) => each.startsWith("mine.sscc"))! });
    await page.getByRole("button", { name: "Share" }).click();
    const other = await visit(await page.getByLabel("Link").inputValue());
    expect(await editor("Model", other).textContent()).toBe("// mine");
    await other.context().close();
  });

  test("on a host without headers, a link of format 1 runs when asked, and the editor works while Z3 loads", async () => {
    const host = await plainHost(built("playground"));
    let release = (): void => {};
    host.solverGate = new Promise((resolve) => (release = resolve));
    const guest = await visit(host.url + FORMAT_1);
    try {
      await editor("Model", guest).getByText("Größe ≥ 1").waitFor();
      await guest.waitForTimeout(700);
      expect([
        await guest.evaluate(() => crossOriginIsolated),
        guest.workers(),
        await shown(".outcome", guest),
      ]).toEqual([false, [], []]);
      await begin("Search", { Condition: "knows(/7, X > 0)" }, guest);
      await guest.getByText("Loading Z3").waitFor();
      await editor("Model", guest).press("ControlOrMeta+End");
      await guest.keyboard.type("// typed");
      expect((await shown("#model .cm-line", guest)).at(-1)).toBe("// typed");
      release();
      await idle(guest);
      expect(await shown(".outcome", guest)).toEqual(["found"]);
      // Entering takes 2, and the link sets the tell's n to 3.
      expect(await use("Run", {}, guest)).toBe("final | time 5 · 2 events · seed 7");
    } finally {
      await guest.context().close();
      host.close();
    }
  });

  test("a report opens from disk, its slider moves, and a picture saves as SVG that stands alone", async () => {
    await sscc("run", example("containers.sscc"), "--seed", "1", "--report", join(folder, "containers.html"));
    const report = await visit(pathToFileURL(join(folder, "containers.html")).href);
    const cursor = (): Promise<string | null> => report.locator(".cursor").getAttribute("transform");
    const atEnd = await cursor();
    expect(await shown(".space .fresh + text", report)).toEqual(["Y < 10"]);
    await report.getByRole("slider").press("ArrowLeft");
    expect(await shown(".moment", report)).toEqual(["Event 7 of 8, time 2.4"]);
    expect(await shown(".space.changed text", report)).toEqual(["/1", "/1/0", "Y > 5", "tell(Y < 10)"]);
    expect(await cursor()).not.toBe(atEnd);
    const picture = await saved("Save SVG: Spaces", report);
    expect(picture).not.toContain("var(");
    const read = (text: string): string[] => {
      const { documentElement } = new DOMParser().parseFromString(text, "image/svg+xml");
      return [
        documentElement.namespaceURI!,
        ...[...documentElement.querySelectorAll("text")].map((each) => each.textContent!),
      ];
    };
    expect(await report.evaluate(read, picture)).toEqual([
      "http://www.w3.org/2000/svg",
      ...(await shown(".space text", report)),
    ]);
    await report.setViewportSize({ width: 360, height: 700 });
    expect(await report.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await report.reload();
    const scrolled = await report
      .getByRole("group", { name: "Timeline" })
      .evaluate((frame) => [frame.scrollWidth > frame.clientWidth, frame.scrollLeft]);
    expect(scrolled).toEqual([true, 0]);
    await report.context().close();
  });

  describe("the user's work", () => {
    const button = (name: string): Locator => page.getByRole("button", { name, exact: true });
    const menu = (): Locator => page.getByLabel("Examples");
    const listed = async (group: string): Promise<string[]> =>
      (await shown(`optgroup[label^="${group}"] option`)).map((entry) => entry.split(",")[0]);
    const openFile = (name: string, text: string): Promise<void> =>
      page.locator("#file").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
    const type = async (name: string, text: string): Promise<void> => {
      await editor(name).press("ControlOrMeta+Home");
      await page.keyboard.insertText(text);
    };

    /** Leaves the storage as version 1 would have, with these drafts, the first of them in view. */
    async function store(drafts: object[]): Promise<void> {
      await page.goto(`${server.url}licences.txt`);
      await page.evaluate((drafts) => {
        [localStorage, sessionStorage].forEach((storage) => storage.clear());
        drafts.forEach((draft, i) =>
          localStorage.setItem(`sscc.draft.1.old${i}`, JSON.stringify({ draft, edited: true, time: 1000 - i })),
        );
      }, drafts);
      await page.goto(server.url);
      await editor().waitFor();
    }
    const old = (i: number): object => ({
      name: `d${i}.sscc`,
      language: "sscc",
      text: `run wait ${i} -> 0`,
      tool: "run",
      settings: {},
    });

    test("drafts of version 1 open, the arrow keys pass through them, and only a real change pushes one out", async () => {
      await store(Array.from({ length: 20 }, (_, i) => old(i)));
      const all = await listed("Your");
      await menu().focus();
      const met = [await page.locator("#name").inputValue()];
      for (let i = 0; i < 20; i++) {
        await page.keyboard.press("ArrowDown");
        met.push(await page.locator("#name").inputValue());
      }
      expect([all.length, met]).toEqual([20, [...all, "containers.sscc"]]);
      await editor().press("/");
      await page.getByText("the oldest, d19.sscc, has been dropped").waitFor();
      expect(await saved("Save it")).toBe("run wait 19 -> 0");
      await editor().press("Backspace");
      await page.getByLabel("Language").selectOption("stcc");
      await button("New").click();
      expect([await editor().textContent(), await listed("Your")]).toEqual(["", all.slice(0, 19)]);
      await page.locator("#name").fill("bank.rtpa");
      await page.keyboard.press("Enter");
      expect([await page.getByLabel("Language").inputValue(), (await listed("Your"))[0]]).toEqual([
        "rtpa",
        "bank.rtpa",
      ]);
    });

    test("edited rules outlast another language and a reload, and open as rules when saved", async () => {
      await store([old(0)]);
      await tab("Rules").click();
      await type("Rules", "--- mine\n");
      const rules = await saved("Save");
      await page.getByLabel("Language").selectOption("maude");
      await page.reload();
      await page.getByLabel("Language").selectOption("sscc");
      await tab("Rules").click();
      expect((await shown("#rules .cm-line"))[0]).toBe("--- mine");
      await button("Reset the rules").click();
      await openFile("edited-sscc (1).maude", rules);
      await page.getByText("is now the rules of d0.sscc").waitFor();
      expect([(await shown("#rules .cm-line"))[0], await shown("#model .cm-line")]).toEqual([
        "--- mine",
        ["run wait 0 -> 0"],
      ]);
    });

    test("a link can be found again, with the files that it carries", async () => {
      const files = { "part.maude": "fmod PART is pr NAT . op n : -> Nat . eq n = 42 . endfm" };
      await write("maude", "load part\nreduce n .", { name: "linked.maude", files });
      await type("Model", "--- changed\n");
      await button("New").click();
      await menu().selectOption({ label: (await shown("option")).find((each) => /^linked.maude, link/.test(each))! });
      expect(await shown("#model .cm-line")).toEqual(["load part", "reduce n ."]);
      await tab("Files").click();
      await editor("File").fill(files["part.maude"].replace("42", "43"));
      await use("Commands");
      expect(await shown(".transcript")).toEqual([expect.stringContaining("result NzNat: 43")]);
    });

    test("an estimate goes on beside another tool, under its own tab", async () => {
      await write("sscc", "run wait Exp(1) -> 0");
      await begin("Estimate", { Queries: "time", Samples: "1e12" });
      await page.locator("#status", { hasText: /\d runs/ }).waitFor();
      await tab("Run").click();
      expect([await shown("#status"), await page.locator("#stop").isVisible()]).toEqual([[""], false]);
      expect(await use("Run", { "Max steps": "10,000,000" })).toMatch(/^final/);
      await tab("Estimate").click();
      await page.locator("#stop").click();
      await idle();
      expect((await shown(".figures dt"))[0]).toBe("mean so far");
    });

    test("a result is out of date while its own fields differ, and messages name fields", async () => {
      const stale = (): Promise<boolean> => page.locator("#stale").isVisible();
      await write("sscc", "proc P(n) = if n < 100 then wait 1 -> P(n + 1) else 0\nrun P(0)");
      await use("Search", { Condition: "final", "Max states": "5" });
      expect([await stale(), await shown(".caveat")]).toEqual([false, [expect.stringMatching(/raise “Max states”$/)]]);
      await page.getByLabel("Condition").fill("stuck");
      expect(await stale()).toBe(true);
      await page.getByLabel("Condition").fill("final");
      expect(await stale()).toBe(false);
      expect(await use("Search", { "Max states": "1,000,000" })).toMatch(/^found .* 101 states/);
      expect((await saved("Save DOT")).match(/^ +s\d+ \[/gm)).toHaveLength(101);
    });

    test("the editor completes and explains names, and knows Maude when it is pasted", async () => {
      await button("New").click();
      await editor().fill("param patience = 3 // seconds\nrun wait ");
      await page.keyboard.type("pati");
      await page.locator(".cm-tooltip-autocomplete li", { hasText: "patienceparameter" }).click();
      expect((await shown("#model .cm-line"))[1]).toBe("run wait patience");
      const line = (await page.locator("#model .cm-line").last().boundingBox())!;
      await page.mouse.move(line.x + 100, line.y + 10, { steps: 2 });
      await page.locator(".declared", { hasText: /param patience = 3.*seconds/ }).waitFor();
      await editor().fill("fmod M is\n  sort S .\nendfm");
      await button("Switch to Maude").click();
      expect(await page.locator("#name").inputValue()).toBe("model.maude");
    });

    test("in Step the options differ, Take back stays in its place, and the slider rewinds", async () => {
      await menu().selectOption("choices.stopa");
      await use("Step");
      const first = await shown(".option");
      const place = await button("Take back").boundingBox();
      expect(first).toEqual([expect.stringMatching(/then Game\(3\)$/), expect.stringMatching(/then Game\(1\)$/)]);
      await page.locator(".option").first().click();
      await page.getByText("after 1 event").waitFor();
      expect(await button("Take back").boundingBox()).toEqual(place);
      await page.getByRole("slider").fill("0");
      expect(await shown(".option")).toEqual(first);
      await page.locator(".option").last().click();
      await page.getByText("after 1 event").waitFor();
      expect((await shown(".option")).join()).toMatch(/Game\(1\)/);
    });

    test("a Maude graph keeps its rules' names beside long terms", async () => {
      const [from, to] = ["before", "after"].map((word) => `the-rather-long-state-${word}-the-step`);
      await write("maude", `mod M is sort S . ops ${from} ${to} : -> S . rl [hop] : ${from} => ${to} . endm`);
      await use("Search", { Condition: "final", "First state": from });
      expect(await shown(".edge text")).toEqual(["hop"]);
    });

    test("Z3 is fetched by the first click that needs it, and only once", async () => {
      const fetched: string[] = [];
      page.context().on("request", (request) => request.url().endsWith(".wasm") && fetched.push(request.url()));
      await store([{ ...old(0), text: "var X : Int\nrun tell(X > 1) || ask X > 0 -> Oops" }]);
      await page.locator("#problems", { hasText: "Oops" }).waitFor();
      await editor().fill("var X : Int\nrun tell(X > 1) || ask X > 0 -> wait Exp(1) -> 0");
      await page.locator("#problems .problem").waitFor({ state: "detached" });
      expect(fetched).toEqual([]);
      await begin("Estimate", { Queries: "time", Samples: "1e12" });
      await page.locator("#status", { hasText: /\d runs/ }).waitFor();
      expect(await use("Run")).toMatch(/^final/);
      await button("New").click();
      await page.getByText("Stopped for the model that was open before: Estimate").waitFor();
      expect(fetched).toHaveLength(1);
    });
  });
});
