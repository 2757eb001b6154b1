import fc from "fast-check";
import { expect, test } from "vitest";
import { Column } from "../../src/explore/column.js";
import { VectorTable } from "../../src/explore/vectors.js";

// Few numbers, so that edits meet; and of one, two and three bytes, some with the same low bits.
const number = fc.constantFrom(0, 1, 2, 127, 128, 129, 130, 257, 16_385);
const numbers = (maxLength: number) => fc.array(number, { maxLength });
const sorted = (values: number[]): number[] => values.toSorted((a, b) => a - b);

test("an edited vector is found exactly if it is the one stored, even where hashes are equal", () => {
  let found = 0;
  const cases = fc.tuple(numbers(1), numbers(1), numbers(3), numbers(2), numbers(2), numbers(2), numbers(1));
  for (const [head, otherHead, kept, removed, come, otherCome, lost] of fc.sample(cases, { seed: 1, numRuns: 3000 })) {
    const added = sorted(come.filter((each) => !removed.includes(each)));
    const source = [...head, ...sorted([...kept, ...removed])];
    const wanted = [...head, ...sorted([...kept, ...added])];
    const others = [
      [...otherHead, ...wanted.slice(head.length)],
      [...head, ...sorted([...kept, ...otherCome])],
      [...head, ...sorted([...kept.slice(1), ...lost, ...added])],
    ];
    for (const stored of [wanted, source, ...others]) {
      const table = new VectorTable();
      table.intern(Int32Array.from(stored), stored.length, 7);
      const edit = { removed: sorted(removed), added };
      const number = table.findEdited(Int32Array.from(source), head.length, source.length, edit, 7);
      // Only the part after the head is sorted, so a longer or shorter head can make a record that no search stores.
      if (stored !== others[0] || otherHead.length === head.length)
        expect(number, JSON.stringify({ source, edit, stored })).toBe(`${stored}` === `${wanted}` ? 0 : -1);
      found += number + 1;
    }
  }
  expect(found).toBeGreaterThan(3000);
});

test("a column is an array of integers, on the heap and off it", () => {
  const step = fc.tuple(fc.constantFrom("set", "push", "push", "pop"), fc.nat(700), fc.integer());
  for (const steps of fc.sample(fc.array(step, { maxLength: 40 }), { seed: 2, numRuns: 200 })) {
    const [column, array] = [new Column(), [] as number[]];
    for (const [kind, index, value] of steps) {
      if (kind === "set") column.set(index, (array[index] = value));
      else if (kind === "push") expect(column.push(value)).toBe(array.push(value) - 1);
      else if (array.length > 0) expect(column.pop()).toBe(array.pop() ?? 0);
    }
    const places = Array.from({ length: array.length + 3 }, (_, i) => i);
    expect(places.map((i) => column.get(i))).toEqual(places.map((i) => array[i] ?? 0));
  }
});
