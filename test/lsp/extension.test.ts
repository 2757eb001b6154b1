import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { root, scratch } from "../cli/harness.js";

const packed = join(scratch().folder, "sscc.vsix");

test("the packed extension has every file that its manifest names, and each calculus's own words", () => {
  execFileSync(process.execPath, ["--import", "tsx", "scripts/pack-extension.ts", packed], { cwd: root });
  const files = unzipSync(readFileSync(packed));
  const read = (path: string): string => strFromU8(files[`extension/${path.replace("./", "")}`]);
  const named = read("package.json").match(/(?<=")\.\/[^"]+/g)!;
  expect(named.filter((path) => read(path).length > 0)).toHaveLength(13);
  const words = (language: string): boolean[] =>
    ["watch", "unless", "expect"].map((word) => read(`${language}.tmLanguage.json`).includes(`|${word}|`));
  expect([words("sscc"), words("stcc")]).toEqual([
    [true, false, true],
    [false, true, true],
  ]);
});
