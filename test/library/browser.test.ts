import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { load } from "../../src/index.js";
import { built, scratch } from "../cli/harness.js";
import { chromiumPath, launch, plainHost } from "../playground/chromium.js";

const MODEL = "var X : Int\nrun tell(X > 2) || ask X > 1 -> 0 || ask X > 3 -> 0";
const skipped = chromiumPath === undefined && !process.env.CI;
if (skipped) console.warn("SKIPPED: the library's test in a browser needs chromium");
const { folder, file } = scratch();

test.skipIf(skipped)("the built library, bundled into a browser worker, gives what it gives on Node", async () => {
  const contents = `
    import { load } from ${JSON.stringify(built("index.js"))};
    load(${JSON.stringify(MODEL)}, { solverUrl: "." })
      .then(async (model) => [await model.run({ seed: 1 }), await model.estimate("time", { seed: 1, samples: 20 })])
      .then(postMessage, (error) => postMessage(String(error)));`;
  const outfile = join(folder, "worker.js");
  await build({
    stdin: { contents, resolveDir: folder },
    outfile,
    bundle: true,
    format: "esm",
  });
  for (const name of ["z3-built.js", "z3-built.wasm"]) copyFileSync(built(`playground/${name}`), join(folder, name));
  file("index.html", "<!doctype html>");
  const [host, browser] = [await plainHost(folder), await launch()];
  try {
    const page = await browser.newPage();
    await page.goto(host.url);
    const [run, estimate] = await page.evaluate<unknown[]>(
      `new Promise((resolve) => (new Worker("worker.js", { type: "module" }).onmessage = ({ data }) => resolve(data)))`,
    );
    const model = await load(MODEL);
    const { time, spaces } = await model.run({ seed: 1 });
    expect(run).toMatchObject({ outcome: "stuck", time, spaces });
    // Two versions of V8 may round Math.pow and Math.log differently.
    const [{ mean }] = (await model.estimate("time", { seed: 1, samples: 20 })).results;
    expect(estimate).toMatchObject({ results: [{ mean: expect.closeTo(mean!, 12), samples: 20 }] });
  } finally {
    host.close();
    await browser.close();
  }
});
