// The case studies of examples/. Those with closed forms carry them as their own expects.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { load, type LoadOptions } from "../../../../src/index.js";

const fileOf = (name: string) => readFileSync(`examples/${name}`);
const example = (name: string, options: LoadOptions = {}) => load(fileOf(name), { resolve: fileOf, ...options });

test("its queue keeps its bound, and reaches it", async () => {
  const model = await example("service.sscc", { params: { crash: 0, servers: 1, tries: 1 } });
  expect((await model.check("always queued <= room")).results[0].outcome).toBe("holds");
  expect((await model.search("queued == room")).outcome).toBe("found");
});

test("a first poll with one try is given up if the server takes longer than the timeout", async () => {
  const model = await example("service.sscc", { params: { crash: 0, tries: 1, timeout: 0.5 } });
  const query = "(total(gaveUp) > 0) when total(gaveUp) > 0 or total(polls) == 2";
  const [{ low, high }] = (await model.estimate(query, { seed: 1, samples: 1500, alpha: 0.001, workers: 1 })).results;
  expect([low! < Math.exp(-1), Math.exp(-1) < high!, high! - low! < 0.1]).toEqual([true, true, true]);
});

test("the social network takes another table", async () => {
  const model = await example("social.sscc", { data: { Follows: "Author;Reader\nann;bob\nbob;eve\n" } });
  expect((await model.exact("knows(/users/eve, Party)")).min).toBeCloseTo(0.5, 9);
  expect((await model.exact("informed")).min).toBeCloseTo(2.5, 9);
});

test("retransmission fails unless each chunk and its acknowledgement get through once", async () => {
  const { min } = await (await example("retransmission.sscc", { params: { N: 5, MAX: 1 } })).exact("failed");
  expect(min).toBeCloseTo(1 - (1 - (1 - 0.98 * 0.99) ** 2) ** 5, 12);
});
