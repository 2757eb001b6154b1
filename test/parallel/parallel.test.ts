// These run the built command, as threads and workers load dist/thread.js.
import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import {
  estimate,
  type EstimateOptions,
  type EstimateResult,
  type Questions,
} from "../../src/analysis/estimate/index.js";
import { languages } from "../../src/calculi/index.js";
import { createHost } from "../../src/host/host.js";
import { load } from "../../src/index.js";
import { executorFor, type ParallelOptions, type PortableModel } from "../../src/parallel/index.js";
import { QUEUE } from "../../src/parallel/protocol.js";
import { built, finished, root, scratch, start } from "../cli/harness.js";
import { freePort, hasRedis, printed, startRedis, stop } from "./redis-server.js";

const fromBuild = (await import(built("parallel.js"))) as typeof import("../../src/parallel/index.js");
const { folder, file } = scratch();

const TEXT = `
  param n = 4
  proc Try(i) = wait Exp(1) -> exc { 0.3: if i > 1 then Try(i - 1) else 0, 0.7: Try(i) }
  run Try(n)`;
const model: PortableModel = {
  language: "sscc",
  source: { name: "nowhere/tries.sscc", text: TEXT },
  options: { params: { n: 2 } },
};
const queries = ["time", "eventually within 4 final"].map((text) => ({ name: "query", text }));

const SQUEEZE = `
  var X, Y, Z : Int
  store X < Y and Y < Z and Z < X + 3
  run ask Y == X + 1 -> 0`;

async function ask(options: EstimateOptions, asked: Questions = { queries }, which = model): Promise<EstimateResult> {
  return estimate((await languages[which.language]())(which.source, which.options, createHost()), asked, {
    seed: 7,
    ...options,
  });
}

/** Elsewhere, runs are cut off at the same horizon, and an error names the same run, seed and state. */
async function expectSameEndings(elsewhere: (which: PortableModel) => EstimateOptions): Promise<void> {
  const cut = { until: 3, samples: 50 };
  const result = await ask({ ...elsewhere(model), ...cut });
  expect(result).toEqual(await ask(cut));
  expect(result.results).toMatchObject([{ outcome: "estimated" }, { reason: expect.stringMatching(/--until to 4/) }]);
  const text = "proc Try(i) = wait 1 -> exc { 0.9: 0, 0.1: wait Exp(i) -> Try(i - 1) }\nrun Try(1)";
  const faulty = { language: "sscc", source: { name: "faulty.sscc", text }, options: {} };
  const errorOf = (options: EstimateOptions) =>
    ask(options, { queries }, faulty).catch(({ line, hint }) => ({ line, hint }));
  const error = await errorOf(elsewhere(faulty));
  expect(error).toEqual({ line: 1, hint: expect.stringMatching(/in run \d+ with --seed 7, at time .* The state: /) });
  expect(error).toEqual(await errorOf({}));
}

/** Elsewhere, the stages of the long run, of splitting and of a comparison give the same digits. */
async function expectSameMeasures(elsewhere: (which: PortableModel) => EstimateOptions): Promise<void> {
  const text = `param top = 3 cell n = 1 duration tell 0
    proc P = wait Exp(1) -> exc { 0.3: set n := min(n + 1, top) -> P, 0.7: set n := max(n - 1, 0) -> (P || record gap = now mod 1) }
    run P`;
  const walk = { language: "sscc", source: { name: "walk.sscc", text }, options: {} };
  const twin = (await languages.sscc())(walk.source, { params: { top: 4 } }, createHost());
  const cases: [string[], EstimateOptions][] = [
    [["longrun n", "quantile(0.5, gap)", "n at 2"], { samples: 8, maxSteps: 4000, versus: { top: 4 }, twin }],
    [["n > 0 until n == top"], { samples: 5, split: "n" }],
  ];
  for (const [texts, options] of cases) {
    const asked = { queries: texts.map((text) => ({ name: "query", text })) };
    const result = await ask({ ...elsewhere(walk), ...options }, asked, walk);
    expect(result.results.map(({ reason }) => reason)).toEqual(texts.map(() => undefined));
    expect(result).toEqual(await ask(options, asked, walk));
  }
}

describe("threads", () => {
  /** Leaves all runs to the threads, however few. */
  function onThreads(which: PortableModel): EstimateOptions {
    const executor = fromBuild.executorFor(which, { workers: 3, onNotice: (text) => expect.fail(text) })!;
    return { executor: { ...executor, helpsCaller: false } };
  }

  test("give the digits of one thread", async () => expect(await ask(onThreads(model))).toEqual(await ask({})));

  test("give the measures of one thread", () => expectSameMeasures(onThreads));

  test("end runs as one thread does", () => expectSameEndings(onThreads));

  test("get the files that a model loads and a formula imports", async () => {
    const files: Record<string, string> = {
      die: readFileSync(join(root, "examples/chains/die.maude"), "utf8"),
      last: 'Last() = s.rval("steps");',
    };
    const resolve = (name: string) => (name in files ? { name, text: files[name] } : undefined);
    const die = {
      language: "maude",
      source: { name: "main.maude", text: "load die\n" },
      options: { init: "start", module: "DIE", resolve },
    };
    const asked = { quatex: { name: "q", text: 'import "last"; eval E[#Last()];' }, step: "run", resolve } as const;
    const result = await ask(onThreads(die), asked, die);
    expect(result).toEqual(await ask({}, asked, die));
    expect(result.results[0].mean).toBeCloseTo(11 / 3, 0);
  });

  test("get the solver's limit", async () => {
    const squeeze = { language: "sscc", source: { name: "squeeze.sscc", text: SQUEEZE }, options: {}, solverLimit: 5 };
    const { results } = await ask({ ...onThreads(squeeze), samples: 2 }, { queries }, squeeze);
    expect(results[0].reason).toMatch(/--solver-limit, which is 5$/);
  });

  test("join the caller in a long job, and stay away from a short one", async () => {
    const real = fromBuild.executorFor(model, { workers: 2, onNotice: (text) => expect.fail(text) })!;
    const controller = new AbortController();
    let helped = 0;
    const start = vi.fn(async (...args: Parameters<typeof real.start>) => {
      const pool = await real.start(...args);
      const { run } = pool;
      pool.run = (batch) => run(batch).finally(() => ++helped === 8 && controller.abort());
      return pool;
    });
    const executor = { ...real, start };
    await ask({ executor, samples: 100 });
    expect(start).not.toHaveBeenCalled();
    const [joint] = (await ask({ executor, samples: 1e12, signal: controller.signal })).results;
    const [alone] = (await ask({ samples: joint.samples })).results;
    expect({ ...joint, outcome: "estimated", reason: undefined }).toEqual(alone);
  });
});

describe.skipIf(!hasRedis)("the queue", () => {
  const PASSWORD = "s3cret/word";
  let port: number;
  let server: ChildProcess;
  let redis: Redis;
  let others: ChildProcess[] = [];
  const address = (password = PASSWORD): string => `redis://:${encodeURIComponent(password)}@127.0.0.1:${port}`;
  const boot = async (): Promise<unknown> =>
    (server = await startRedis("--port", `${port}`, "--requirepass", PASSWORD, "--dir", folder));
  const queued = (options: ParallelOptions = {}, which = model): EstimateOptions => ({
    executor: executorFor(which, { queue: address(), patienceSeconds: 40, ...options }),
  });

  async function startWorker(queue = address(), env = {}): Promise<ChildProcess> {
    const worker = spawn(process.execPath, [built("sscc.js"), "worker", "--queue", queue, "--workers", "1"], {
      env: { ...process.env, ...env },
    });
    others.push(worker);
    await printed(worker, "stderr", /is serving rediss?:\/\/127/);
    return worker;
  }

  /** Does something once, after some runs have been counted and before all have. */
  function midway(act: () => Promise<unknown>): { options: EstimateOptions; done(): Promise<unknown> | undefined } {
    let acted: Promise<unknown> | undefined;
    return { options: { onProgress: ({ runs }) => runs > 0 && (acted ??= act()) }, done: () => acted };
  }

  beforeAll(async () => {
    port = await freePort();
    await boot();
    redis = new Redis({ host: "127.0.0.1", port, password: PASSWORD, maxRetriesPerRequest: null }).on(
      "error",
      () => undefined,
    );
  });
  afterEach(async () => {
    await Promise.all(others.map((child) => stop(child)));
    others = [];
    await redis.flushall();
  });
  afterAll(async () => {
    redis.disconnect();
    await stop(server);
  });

  test("ends runs as one thread does", async () => {
    await startWorker();
    await expectSameEndings((which) => queued({}, which));
  });

  test("gives the measures of one thread", async () => {
    await startWorker();
    await expectSameMeasures((which) => queued({}, which));
  });

  test("prints what one thread prints, and leaves nothing behind", async () => {
    const worker = await startWorker();
    const args = ["estimate", file("tries.sscc", TEXT), "time", "steps", "--seed", "3", "--json"];
    const [alone, overQueue] = await Promise.all([
      finished(start(...args, "--workers", "1")),
      finished(start(...args, "--queue", address())),
    ]);
    expect(overQueue).toEqual({ code: 0, out: alone.out, err: "" });
    // The worker's check for stalled jobs writes these two every second.
    const ofWorker = [`bull:${QUEUE}:stalled-check`, `bull:${QUEUE}:meta`];
    expect((await redis.keys("*")).filter((key) => !ofWorker.includes(key))).toEqual([]);
    await stop(worker, "SIGINT");
    expect(worker.exitCode).toBe(0);
  });

  test("hands the points of a sweep to a worker, and gets the rows of one thread", async () => {
    await startWorker();
    const model = await load({ name: "tries.sscc", text: TEXT });
    const sweep = { name: "n", values: Array.from({ length: 16 }, (_, i) => i + 1) };
    const short = { name: "n", values: [1, 2] };
    const rows = async (where: { workers: 1 } | { queue: string }): Promise<unknown[]> => [
      await model.estimate("time", { sweep, samples: 20, seed: 1, ...where }),
      await model.exact(["time", "time when false", "eventually within T final"], {
        sweep: [short, { name: "T", values: [1, 2] }],
        ...where,
      }),
      await model.search("final", { sweep: short, ...where }),
      await model.check("always not final", { sweep: short, ...where }),
    ];
    expect(await rows({ queue: address() })).toEqual(await rows({ workers: 1 }));
    await expect(model.exact("tme", { sweep: short, queue: address() })).rejects.toMatchObject({
      name: "InputError",
      column: 1,
    });
  });

  test("a worker takes the solver's limit from each estimate", async () => {
    await startWorker();
    const args = ["estimate", file("squeeze.sscc", SQUEEZE), "stuck", "--samples", "2", "--json", "--queue", address()];
    const under = (limit: string) => finished(start(...args, "--solver-limit", limit));
    expect(await under("5")).toMatchObject({ code: 3, err: expect.stringContaining("--solver-limit, which is 5\n") });
    expect(JSON.parse((await under("1e7")).out).results).toMatchObject([{ mean: 0, outcome: "estimated" }]);
  });

  test("gives the same digits when a worker is killed or Redis restarts, and can be interrupted", async () => {
    const worker = await startWorker();
    const killing = midway(() => stop(worker).then(() => startWorker()));
    const expected = await ask({ samples: 60_000 });
    expect(await ask({ samples: 60_000, ...queued(), ...killing.options })).toEqual(expected);
    expect(await killing.done()).toBeDefined();
    const restarting = midway(() => stop(server).then(boot));
    expect(await ask({ samples: 60_000, ...queued(), ...restarting.options })).toEqual(expected);
    expect(await restarting.done()).toBeDefined();

    const controller = new AbortController();
    const aborting = midway(async () => controller.abort());
    const { results } = await ask({ samples: 1e12, ...queued(), ...aborting.options, signal: controller.signal });
    expect(results[0].reason).toBe("interrupted");
    expect(await redis.keys("sscc:*")).toEqual([]);
  });

  test("a worker refuses another version", async () => {
    await startWorker();
    await redis.set("sscc:task:old", "{}", "EX", 60);
    const queue = new Queue(QUEUE, { connection: redis });
    await queue.add("batch", { version: "0.0.1", task: "old", batch: { first: 0, count: 1, queries: [0] } });
    await vi.waitFor(
      async () => expect(await redis.lindex("sscc:replies:old", 0)).toMatch(/refuses a job from sscc 0\.0\.1/),
      20_000,
    );
    await queue.close();
  });

  test("works over TLS", async () => {
    const [key, certificate] = ["key.pem", "certificate.pem"].map((name) => join(folder, name));
    const request =
      "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
    execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", certificate], { stdio: "ignore" });
    const secure = await freePort();
    others.push(
      await startRedis(
        "--port",
        "0",
        "--tls-port",
        `${secure}`,
        "--tls-key-file",
        key,
        "--tls-cert-file",
        certificate,
        "--tls-auth-clients",
        "no",
      ),
    );
    const queue = `rediss://127.0.0.1:${secure}`;
    await expect(ask(queued({ queue }))).rejects.toThrow(/self.signed/);
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: certificate };
    await startWorker(queue, env);
    const args = [
      built("sscc.js"),
      "estimate",
      file("tries.sscc", TEXT),
      "time",
      "--samples",
      "20",
      "--json",
      "--queue",
      queue,
    ];
    const { out } = await finished(spawn(process.execPath, args, { env }));
    expect(JSON.parse(out).results).toMatchObject([{ samples: 20, outcome: "estimated" }]);
    rmSync(key);
  });

  test("says when no worker comes, and leaves nothing behind", async () => {
    const notices: string[] = [];
    const [{ reason }] = (await ask(queued({ patienceSeconds: 2, onNotice: (text) => notices.push(text) }))).results;
    expect(reason).toMatch(/^no worker is serving the queue at redis:\/\/127.0.0.1:\d+; .*sscc worker/);
    expect(notices).toEqual([`waiting for a worker at redis://127.0.0.1:${port}`]);
    expect(await redis.dbsize()).toBe(0);
  });

  test("says when Redis goes for good", async () => {
    const onNotice = (): void => void stop(server);
    const [{ reason }] = (await ask(queued({ patienceSeconds: 2, onNotice }))).results;
    await boot();
    expect(reason).toMatch(/^the Redis at redis:\/\/127.0.0.1:\d+ has not served this estimate/);
  });

  test.each<[string, () => Promise<string> | string, RegExp]>([
    ["a wrong password", () => address("s3cret"), /WRONGPASS/],
    ["no password", () => `redis://127.0.0.1:${port}`, /NOAUTH/],
    ["no server", async () => `redis://:s3cret@127.0.0.1:${await freePort()}`, /ECONNREFUSED/],
    ["another scheme", () => `http://:s3cret@127.0.0.1:${port}`, /not a Redis address/],
    ["a password that is not encoded", () => `redis://:s3cret/word@127.0.0.1:${port}`, /not a Redis address/],
  ])("%s is an error that does not show the password", async (_, queue, message) => {
    const error = (await ask(queued({ queue: await queue() })).catch((thrown: unknown) => thrown)) as Error;
    expect(error).toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
    expect(JSON.stringify([error.message, error])).not.toContain("s3cret");
  });
});
