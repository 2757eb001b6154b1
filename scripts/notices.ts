// The notices of the packages whose code a bundle holds.
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Metafile } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const COMMENTS = /\/\*[^]*?\*\/|(?:^\/\/.*\n)+/gm;

const read = (...path: string[]): string => readFileSync(resolve(root, ...path), "utf8");

/** Its licence files, and what the files that are used say of themselves, as they may have other authors. */
function noticeOf(folder: string, used: readonly string[]): string {
  const { name, version, license } = JSON.parse(read(folder, "package.json")) as Record<string, string>;
  const files = readdirSync(resolve(root, folder)).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  const headers = used.flatMap((file) => read(file).slice(0, 4000).match(COMMENTS) ?? []);
  const texts = [
    ...files.map((file) => read(join(folder, file))),
    ...headers.filter((text) => /copyright/i.test(text)),
  ];
  return [`${name} ${version}${license ? ` (${license})` : ""}`, ...new Set(texts.map((text) => text.trim()))].join(
    "\n\n",
  );
}

/** `copied` are the files of packages that go with the bundles as they are. */
export function notices(metafiles: readonly Metafile[], copied: readonly string[] = []): string {
  const used = new Map<string, string[]>();
  for (const file of new Set([...metafiles.flatMap(({ inputs }) => Object.keys(inputs)), ...copied])) {
    const folder = /^(?!\(disabled\)).*node_modules\/(@[^/]+\/)?[^/]+/.exec(file.replaceAll("\\", "/"))?.[0];
    if (folder !== undefined) used.set(folder, [...(used.get(folder) ?? []), file]);
  }
  const texts = [...used].map(([folder, files]) => `${noticeOf(folder, files)}\n`);
  return texts.sort().join(`\n${"-".repeat(80)}\n\n`);
}
