import { expect, test } from "vitest";
import { InputError } from "../../src/diagnostic/errors.js";

test.each(["\n", "\r\n", "\r"])("with lines that end in %j, errors in any order have their positions", (end) => {
  const line = `abc${end}`;
  const source = { name: "a", text: line.repeat(3000) };
  for (let i = 0; i < 3000; i++) {
    const index = (i * 1237) % 3000;
    const start = index * line.length + 2;
    const error = new InputError("", { source, start, end: start });
    expect([error.line, error.column]).toEqual([index + 1, 3]);
  }
});
