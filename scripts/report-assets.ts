// The script and the style sheet that a report carries, as the text of a module.
import { createHash } from "node:crypto";
import { buildSync } from "esbuild";
import { notices } from "./notices.js";

export function reportAssets(root: string): string {
  const bundled = (path: string): string => {
    const options = { absWorkingDir: root, entryPoints: [path], bundle: true, minify: true, target: "es2022" };
    const { outputFiles, metafile } = buildSync({ ...options, write: false, metafile: true });
    // A report is one file, so a notice has no other place than in the code.
    const notice = notices([metafile]).replace(/\*\/|<\//g, "");
    return (notice && `/*\n${notice}*/\n`) + outputFiles[0].text.trim();
  };
  const reportScript = bundled("src/report/script.ts");
  const reportScriptHash = `sha256-${createHash("sha256").update(reportScript).digest("base64")}`;
  return Object.entries({ reportScript, reportScriptHash, reportStyle: bundled("src/report/page.css") })
    .map(([name, text]) => `export const ${name}: string = ${JSON.stringify(text)};\n`)
    .join("");
}
