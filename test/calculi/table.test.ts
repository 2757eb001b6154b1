import { expect, test } from "vitest";
import { readTable } from "../../src/calculi/shared/table.js";
import { decode } from "../../src/library/decode.js";
import { rational } from "../../src/term/literal.js";

const read = (text: string, columns = ["from", "to", "delay"], name = "links.csv") =>
  readTable({ name, text: decode(text, name) }, columns);
const values = (...args: Parameters<typeof read>) => read(...args).map((row) => row.values);

test.each([
  ["commas", "from,to,delay\nweb-1,db,7.5\ndb,3,-2\n"],
  ["semicolons, after a mark", "\ufefffrom;to;delay\r\nweb-1;db;7.5\r\ndb;3;-2"],
  ["tabs", "from\tto\tdelay\nweb-1\tdb\t7.5\ndb\t3\t−2\n"],
  ["other columns, order and case", 'Note,DELAY,To,From\n"a, ""b""\nc",7.50,db,web-1\n,-2,3,db\n'],
  ["a title and empty rows", "sep=;\nLinks, from May;;\n;;\n\nfrom;to;delay;;\nweb-1;db;7.5;;\n;;\n\ndb;3;-2;;\n;;\n"],
  ["blanks and quotes", ' from , to , delay\n"web-1", "db", 7.5\ndb , 3 , "-2"\n'],
  ["its header twice", "from,to,delay\nweb-1,db,15/2\nfrom,to,delay\ndb,3,-2e0\n"],
  ["JSON", '[{"from": "web-1", "to": "db", "delay": 7.5},\n{"Delay": "-2", "to": 3, "from": "db", "x": [{"y": 1}]}]'],
])("a table with %s", (_, text) => {
  expect(values(text)).toEqual([
    ["web-1", "db", rational(15, 2)],
    ["db", 3, -2],
  ]);
});

test("numbers are exact, and what is no number is a name", () => {
  expect(values('[{"n": 12345678901234567891}, {"n": 0.1}, {"n": true}]', ["n"])).toEqual([
    [12345678901234567891n],
    [rational(1, 10)],
    [true],
  ]);
  const names = ["10.0.0.1", "192.168.100.200", "2026-01-31", "3rd", "true", "__proto__"];
  expect(values(`n\n${names.join("\n")}`, ["n"]).flat()).toEqual(names);
});

test("a table may have no rows", () => {
  expect([values("from,to,delay\n"), values("[]")]).toEqual([[], []]);
});

test.each([
  ["from;to;delay\na;b;1\n\na;c;7,5\n", 4, "decimal comma", "7.5"],
  ["from,to,delay\na,c,7,5\n", 2, "has 4 fields", "decimal point"],
  ['from,to,delay\na,c,"1,234.5"\n', 2, "in groups", "without groups"],
  ["from,to,delay\na,c,5%\n", 2, "percent", "0.05"],
  ["from,to,delay\na,c,€5\n", 2, "currency", "plain number"],
  ['from,to,delay\n"a\nb",c,1\na,c\n', 4, "no delay", "remove the row"],
  ['from,to,delay\na,"c,1\nb,c,2\n', 2, "quote", "whole field"],
  ["Links\nfrom;to;dealy\n", 2, "no column delay", "Did you mean dealy?"],
  ["a;b;1\n", 1, "no column from", "Its columns are a, b, 1."],
  ["from,to,delay,To\n", 1, "to twice", "Rename"],
  ["\n\n", 1, "empty", "from,to,delay"],
  ['[{"from": 1, "to": 2, "delay": 3},\n{"from": 1, "to": 2}]', 2, "no column delay", "from, to"],
  ['[{"from": 1, "to": 2, "delay": null}]', 1, "no delay", "Fill"],
  ['[{"from": 1, "to": 2, "delay": 3},\n\n4]', 3, "not an object", '"from": …'],
  ['[{"from": 1,\n "to": 2,}]', 2, "not JSON", "property"],
])("%j is refused at line %i", (text, line, message, hint) => {
  expect(() => read(text)).toThrow(
    expect.objectContaining({ line, message: expect.stringContaining(message), hint: expect.stringContaining(hint) }),
  );
});
