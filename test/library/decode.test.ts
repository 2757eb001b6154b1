import fc from "fast-check";
import { expect, test } from "vitest";
import { decode, LARGEST_INPUT, LineDecoder } from "../../src/library/decode.js";

const TEXT = "// café\nvar Año : Int\n";
const bytes = (...parts: (Buffer | number[])[]): Buffer => Buffer.concat(parts.map((part) => Buffer.from(part)));
const utf16 = Buffer.from(TEXT, "utf16le");

test.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a mark", bytes([0xef, 0xbb, 0xbf], Buffer.from(TEXT))],
  ["UTF-16LE", bytes([0xff, 0xfe], utf16)],
  ["UTF-16BE", bytes([0xff, 0xfe], utf16).swap16()],
  ["UTF-16LE without a mark", utf16],
  ["UTF-16BE without a mark", bytes(utf16).swap16()],
  ["Latin-1", Buffer.from(TEXT, "latin1")],
  ["a Latin-1 line in UTF-8", bytes(Buffer.from("// café\n", "latin1"), Buffer.from("var Año : Int\n"))],
  ["Windows line ends", TEXT.replaceAll("\n", "\r\n")],
  ["old Mac line ends", TEXT.replaceAll("\n", "\r")],
  ["two files with marks, joined", "\ufeff// café\n\ufeffvar Año : Int\n"],
  ["a closing Ctrl-Z", `${TEXT}\x1a`],
])("%s gives the same text", (_, input) => expect(decode(input, "a.sscc")).toBe(TEXT));

test("bytes that come in pieces give the text that they give at once", () => {
  const text = fc.array(fc.constantFrom("\nred 1 .", "red 2 .\r\n", "año .\n")).map((lines) => lines.join(""));
  const encoded = fc.oneof(
    text.map((each) => Buffer.from(each)),
    text.map((each) => Buffer.from(each, "latin1")),
    text.map((each) => Buffer.from(each, "utf16le")),
    text.map((each) => Buffer.from(each, "utf16le").swap16()),
    // These letters hold the byte of a line feed.
    text.map((each) => Buffer.from(`\ufeff\u010a\u0a05${each}😀`, "utf16le")),
  );
  const agrees = (input: Buffer, step: number): void => {
    const decoder = new LineDecoder("a");
    let lines = "";
    for (let at = 0; at < input.length; at += step) lines += decoder.push(input.subarray(at, at + step));
    const whole = decode(input, "a");
    expect(lines + decoder.end()).toBe(whole);
    expect(lines).toBe(whole.slice(0, whole.lastIndexOf("\n") + 1));
  };
  fc.assert(fc.property(encoded, fc.integer({ min: 1, max: 30 }), agrees), { seed: 1, numRuns: 500 });
});

test("a long file in both encodings is read line by line", () => {
  const lines = Array.from({ length: 9000 }, (_, index) => `// año ${index}${index === 77 ? "é".repeat(9000) : ""}`);
  const saved = lines.map((line, index) => Buffer.from(`${line}\r\n`, index % 1000 === 77 ? "latin1" : "utf8"));
  expect(decode(Buffer.concat(saved), "a.sscc")).toBe(`${lines.join("\n")}\n`);
});

test("Windows' curly quotes and dashes survive, so that a message can name them", () => {
  expect(decode(bytes([0x93, 0x61, 0x94, 0x96]), "a.sscc")).toBe("“a”–");
});

test("any text without control characters comes back from each Unicode encoding", () => {
  const text = fc.string({ unit: "grapheme" }).filter((each) => !/[\p{Cc}\u2028\u2029\ufeff]/u.test(each));
  const property = fc.property(text, (each) => {
    expect(decode(Buffer.from(each), "a")).toBe(each);
    expect(decode(Buffer.from(`\ufeff${each}`, "utf16le"), "a")).toBe(each);
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  [bytes([0x7f, 0x45, 0x4c, 0x46, 2, 1, 1, 0, 0, 0, 0, 0]), /not a text file/],
  [new Uint8Array(LARGEST_INPUT + 1), /limit of 64 MB/],
])("what cannot be a model is refused with its name (%#)", (input, message) => {
  expect(() => decode(input, "a.sscc")).toThrow(message);
  expect(() => decode(input, "a.sscc")).toThrow(expect.objectContaining({ file: "a.sscc", line: 1 }));
});
