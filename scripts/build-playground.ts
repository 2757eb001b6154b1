// Builds the playground: a folder of static files that any web server can serve, under any path.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type BuildOptions } from "esbuild";
import { paletteCss } from "../src/report/palette.js";
import { notices } from "./notices.js";
import { catalogueOf } from "./playground-catalogue.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const z3 = (file: string): string => createRequire(import.meta.url).resolve(`z3-solver/${file}`);

export async function buildPlayground(folder: string): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const shared = {
    ...{ absWorkingDir: root, outdir: folder, bundle: true, splitting: true, minify: true, metafile: true },
    ...{ format: "esm", platform: "browser", target: "es2022", logLevel: "warning" },
  } satisfies BuildOptions;
  const bundles = await Promise.all([
    build({
      ...shared,
      entryPoints: ["src/playground/page.ts"],
      define: { CATALOGUE: JSON.stringify(catalogueOf(root)) },
    }),
    build({ ...shared, entryPoints: ["src/playground/worker.ts", "src/playground/reader.ts"] }),
    build({ ...shared, entryPoints: ["src/playground/page.css"], banner: { css: paletteCss() } }),
  ]);
  copyFileSync(join(root, "src/playground/index.html"), join(folder, "index.html"));
  copyFileSync(z3("build/z3-built.wasm"), join(folder, "z3-built.wasm"));
  writeFileSync(
    join(folder, "z3-built.js"),
    `${readFileSync(z3("build/z3-built.js"), "utf8")}\nexport default initZ3;\n`,
  );
  const metafiles = bundles.map(({ metafile }) => metafile);
  writeFileSync(join(folder, "licences.txt"), notices(metafiles, [z3("build/z3-built.js")]));
}
