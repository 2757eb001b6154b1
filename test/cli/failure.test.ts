import { expect, test } from "vitest";
import { describeInputError } from "../../src/cli/failure.js";
import { InputError } from "../../src/diagnostic/errors.js";

function lines(text: string, culprit: string, hint?: string): string[] {
  const start = text.lastIndexOf(culprit);
  const span = { source: { name: "a.sscc", text }, start, end: start + culprit.length };
  return describeInputError(new InputError("it is wrong", span, hint))
    .trimEnd()
    .split("\n");
}

test("an error says where, what, and what to do", () => {
  expect(lines("var X : Int\nproc A = exc {\n}", "exc", "Use ind.")).toEqual([
    "a.sscc:2:10: it is wrong",
    "  2 | proc A = exc {",
    "    |          ^^^",
    "Use ind.",
  ]);
});

test.each([
  ["after tabs", "\t\tbad", "bad", "\t\t^^^"],
  ["after wide and combining letters", "名前 e\u0301 bad", "bad", "       ^^^"],
  ["at the end of the text", "tell(", "", "     ^"],
  ["of a span over several lines", "a bad\nthing", "bad\nthing", "  ^^^"],
])("the carets stand right %s", (_, text, culprit, carets) => expect(lines(text, culprit)[2]).toBe(`    | ${carets}`));

test("every kind of line end counts once", () => {
  expect(lines("a\r\nb\rc\n\r\n\r  bad", "bad")[0]).toBe("a.sscc:6:3: it is wrong");
});

test("a huge line is cut to a window around the error", () => {
  const [place, excerpt, carets] = lines(`${"x ".repeat(1e6)}bad${" y".repeat(1e6)}`, "bad");
  expect(place).toBe("a.sscc:1:2000001: it is wrong");
  expect(excerpt).toMatch(/^ {2}1 \| ….{100,120}…$/);
  expect(carets.indexOf("^^^")).toBe(excerpt.indexOf("bad"));
});

test("a model cannot send control codes to the terminal", () => {
  expect(lines("\x1b[2J bad", "bad", "\x1b]0;title\x07").join("")).not.toMatch(/\p{Cc}/u);
});
