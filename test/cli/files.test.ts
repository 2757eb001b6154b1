import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { readSource, resolveSource } from "../../src/cli/files.js";
import { checkWritable, writeAtomically, writeTogether } from "../../src/cli/saving.js";

const folder = fs.mkdtempSync(join(tmpdir(), "sscc-files-"));
afterAll(() => fs.rmSync(folder, { recursive: true }));

test("a disk that fills up half-way leaves the old file whole, and no draft", () => {
  const place = fs.mkdtempSync(join(folder, "full-"));
  const path = join(place, "report.html");
  writeAtomically(path, "old");
  vi.spyOn(fs, "writeFileSync").mockImplementationOnce((draft) => {
    fs.closeSync(fs.openSync(draft as string, "w"));
    throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC" });
  });
  syncBuiltinESMExports();
  expect(() => writeAtomically(path, "new")).toThrow(`cannot write ${path}: the disk is full`);
  expect(fs.readFileSync(path, "utf8")).toBe("old");
  expect(fs.readdirSync(place)).toEqual(["report.html"]);
});

test("files that belong together are all kept if the last cannot be written", () => {
  const place = fs.mkdtempSync(join(folder, "site-"));
  const [page, lost] = [join(place, "page.js"), join(place, "missing", "worker.js")];
  writeAtomically(page, "old");
  expect(() => writeTogether([page, lost].map((path) => [path, "new"]))).toThrow(`cannot write ${lost}`);
  expect([fs.readdirSync(place), fs.readFileSync(page, "utf8")]).toEqual([["page.js"], "old"]);
});

test("writing through a link keeps the link, and the file's permissions", () => {
  const [target, link] = [join(folder, "target"), join(folder, "link")];
  fs.writeFileSync(target, "old", { mode: 0o600 });
  fs.symlinkSync(target, link);
  writeAtomically(link, "new");
  expect(fs.lstatSync(link).isSymbolicLink()).toBe(true);
  expect([fs.readFileSync(target, "utf8"), fs.statSync(target).mode & 0o777]).toEqual(["new", 0o600]);
});

test("what cannot be read or written is named with the cause", () => {
  expect(() => readSource(join(folder, "missing.sscc"))).toThrow(/missing.sscc: there is no such file/);
  expect(() => readSource(folder)).toThrow(/it is a folder/);
  expect(() => checkWritable(folder)).toThrow(/it is a folder/);
  expect(() => checkWritable(join(folder, "missing", "out.html"))).toThrow(/no such file or folder/);
});

test("a file past the limit is refused by its size", () => {
  const path = join(folder, "huge.sscc");
  fs.writeFileSync(path, "");
  fs.truncateSync(path, 64 * 2 ** 20 + 1);
  expect(() => readSource(path)).toThrow(/limit of 64 MB/);
});

test("load finds a file beside the one that names it, with or without its extension", () => {
  fs.writeFileSync(join(folder, "part.maude"), "fmod A is endfm");
  const from = join(folder, "main.maude");
  expect(resolveSource("part", from)).toEqual({ name: join(folder, "part.maude"), text: "fmod A is endfm" });
  expect(resolveSource("./part.maude", from)?.name).toBe(join(folder, "part.maude"));
  expect(resolveSource("other", from)).toBeUndefined();
});
