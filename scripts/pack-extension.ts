// `npm run extension [FILE]` packs the VS Code extension. A .vsix is a zip with two manifests beside the extension.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { strToU8, zipSync } from "fflate";
import { configurationOf, grammarOf } from "../editors/vscode/grammars.js";
import { version } from "../src/generated/version.js";
import { LANGUAGES } from "../src/library/language.js";
import { notices } from "./notices.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const json = (value: object): string => JSON.stringify(value, null, 2);

const client = readFileSync(join(root, "node_modules/vscode-languageclient/package.json"), "utf8");
const { engines } = JSON.parse(client) as { engines: { vscode: string } };
const description = "Highlighting, problems, completion and navigation for sscc's calculi and for Maude";

const manifest = {
  ...{ name: "sscc", publisher: "sscc", displayName: "sscc", description, version },
  ...{ engines: { vscode: engines.vscode }, categories: ["Programming Languages"], main: "./extension.js" },
  activationEvents: LANGUAGES.map((language) => `onLanguage:${language}`),
  capabilities: { untrustedWorkspaces: { supported: "limited", restrictedConfigurations: ["sscc.command"] } },
  contributes: {
    languages: LANGUAGES.map((id) => ({ id, extensions: [`.${id}`], configuration: `./${id}.configuration.json` })),
    grammars: LANGUAGES.map((id) => ({ language: id, scopeName: `source.${id}`, path: `./${id}.tmLanguage.json` })),
    commands: [{ command: "sscc.restart", title: "sscc: Restart the language server" }],
    configuration: {
      title: "sscc",
      properties: {
        "sscc.command": {
          ...{ type: "array", items: { type: "string" }, default: ["sscc"], scope: "machine-overridable" },
          description: 'The words that start sscc, as in ["node", "/path/to/sscc/dist/sscc.cjs"].',
        },
      },
    },
  },
};

const PACKAGE_MANIFEST = `<?xml version="1.0" encoding="utf-8"?>
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="sscc" Version="${version}" Publisher="sscc"/>
    <DisplayName>sscc</DisplayName>
    <Description>${description}</Description>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets><Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/></Assets>
</PackageManifest>
`;

const TYPES = { json: "application/json", js: "text/javascript", txt: "text/plain", vsixmanifest: "text/xml" };
const CONTENT_TYPES = `<?xml version="1.0" encoding="utf-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
${Object.entries(TYPES)
  .map(([extension, type]) => `  <Default Extension=".${extension}" ContentType="${type}"/>\n`)
  .join("")}</Types>
`;

const { outputFiles, metafile } = await build({
  ...{ absWorkingDir: root, entryPoints: ["editors/vscode/extension.ts"], external: ["vscode"], write: false },
  ...{ bundle: true, minify: true, metafile: true, platform: "node", format: "cjs", target: "node20" },
});
const files: Record<string, string> = {
  "[Content_Types].xml": CONTENT_TYPES,
  "extension.vsixmanifest": PACKAGE_MANIFEST,
  "extension/package.json": json(manifest),
  "extension/extension.js": outputFiles![0].text,
  "extension/licences.txt": notices([metafile!]),
};
for (const language of LANGUAGES) {
  files[`extension/${language}.tmLanguage.json`] = json(await grammarOf(language));
  files[`extension/${language}.configuration.json`] = json(configurationOf(language));
}
const target = process.argv[2] ?? "sscc.vsix";
writeFileSync(target, zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)]))));
console.log(`Install it with: code --install-extension ${target}`);
