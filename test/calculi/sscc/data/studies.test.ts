// The case studies of examples/. Those with closed forms carry them as their own expects.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { load, type LoadOptions } from "../../../../src/index.js";

const fileOf = (name: string) => readFileSync(`examples/${name}`);
const example = (name: string, options: LoadOptions = {}) => load(fileOf(name), { resolve: fileOf, ...options });

/** The share of the time in which the leader is up, from a chain of the two balancers and the watchdog alone. */
function availability(crash: number, repair: number, notice: number): number {
  // Bit 0: the leader is up. Bit 1: the other is. Bit 2: the watchdog has seen a crash.
  const seen = (state: number) => ((state & 3) === 2 ? state | 4 : state);
  let shares = [0, 0, 0, 1, 0, 0, 0, 0];
  for (let round = 0; round < 20_000; round++) {
    const next = [...shares];
    const move = (from: number, to: number, rate: number) => {
      next[from] -= (shares[from] * rate) / 4;
      next[seen(to)] += (shares[from] * rate) / 4;
    };
    for (let state = 0; state < 8; state++) {
      for (const bit of [1, 2]) move(state, state ^ bit, state & bit ? crash : repair);
      if (state & 4) move(state, state === 6 ? 1 : state & 3, notice);
    }
    shares = next;
  }
  return shares[1] + shares[3] + shares[5] + shares[7];
}

test("the service is as available as its balancers' own chain says", async () => {
  const { min } = await (await example("service.sscc", { params: { clients: 0 } })).exact("longrun available");
  expect(min).toBeCloseTo(availability(0.01, 0.1, 1), 9);
});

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
