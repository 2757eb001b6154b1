// Servers that are not a plain Redis with every command allowed.
import { spawn, type ChildProcess } from "node:child_process";
import { Redis } from "ioredis";
import { afterEach, describe, expect, test, vi } from "vitest";
import { estimate } from "../../src/analysis/estimate/index.js";
import { executorFor, type ParallelOptions } from "../../src/parallel/index.js";
import { specificationOf } from "../../src/parallel/task.js";
import { built, scratch } from "../cli/harness.js";
import { freePort, hasRedis, printed, startRedis, stop } from "./redis-server.js";

const { folder } = scratch();
const model = { language: "vpspa", source: { name: "wait.vpspa", text: "run wait Exp(1); a!" }, options: {} };

async function ask(options: ParallelOptions) {
  const specification = await specificationOf({ ...model, files: [] });
  const executor = executorFor(model, { patienceSeconds: 40, ...options });
  const queries = [{ name: "query", text: "time" }];
  return (await estimate(specification, { queries }, { seed: 7, samples: 500, executor })).results[0];
}

describe.skipIf(!hasRedis)("the queue", () => {
  let children: ChildProcess[] = [];
  let clients: Redis[] = [];

  async function server(...settings: string[]): Promise<{ port: number; queue: string; redis: Redis }> {
    const port = await freePort();
    children.push(await startRedis("--port", `${port}`, "--dir", folder, ...settings));
    const redis = new Redis({ host: "127.0.0.1", port, enableReadyCheck: false }).on("error", () => undefined);
    clients.push(redis);
    return { port, queue: `redis://127.0.0.1:${port}`, redis };
  }

  async function clusterNode() {
    const bus = `${await freePort()}`;
    const settings = ["--cluster-enabled", "yes", "--cluster-port", bus, "--cluster-config-file", `${bus}.conf`];
    return { bus, ...(await server(...settings)) };
  }

  async function worker(queue: string): Promise<{ log(): string[] }> {
    const child = spawn(process.execPath, [built("sscc.js"), "worker", "--queue", queue, "--workers", "1"]);
    children.push(child);
    let log = "";
    child.stderr.on("data", (data) => (log += data));
    await printed(child, "stderr", /is serving/);
    return { log: () => log.trimEnd().split("\n") };
  }

  afterEach(async () => {
    clients.forEach((client) => client.disconnect());
    await Promise.all(children.map((child) => stop(child)));
    [children, clients] = [[], []];
  });

  test("works on a cluster, through a node that has none of its keys", async () => {
    const [entry, holder] = [await clusterNode(), await clusterNode()];
    await entry.redis.call("CLUSTER", "ADDSLOTS", 0);
    await holder.redis.call("CLUSTER", "ADDSLOTSRANGE", 1, 16383);
    await entry.redis.call("CLUSTER", "MEET", "127.0.0.1", holder.port, holder.bus);
    for (const { redis } of [entry, holder])
      await vi.waitFor(async () => expect(await redis.cluster("INFO")).toContain("cluster_state:ok"), 30_000);
    await worker(entry.queue);
    expect(await ask({ queue: entry.queue })).toEqual(await ask({ workers: 1 }));
    // The worker's check for stalled jobs writes these two every second.
    expect((await holder.redis.keys("*")).filter((key) => !/:(stalled-check|meta)$/.test(key))).toEqual([]);
  });

  test("says that a cluster is down", async () => {
    const { queue } = await clusterNode();
    await expect(ask({ queue })).rejects.toThrow(/^cannot use the Redis at .*CLUSTERDOWN/);
  });

  test("needs neither CLIENT nor INFO, and misses a worker without them", async () => {
    const { queue } = await server(
      "--rename-command",
      "CLIENT",
      "",
      "--user",
      ..."default on nopass ~* +@all -info".split(" "),
    );
    expect((await ask({ queue, patienceSeconds: 1 })).reason).toMatch(/^no worker is serving/);
    const { log } = await worker(queue);
    expect(await ask({ queue })).toEqual(await ask({ workers: 1 }));
    expect(log()).toHaveLength(1);
  });

  test("both sides name a lasting error, the worker only once, and it serves again afterwards", async () => {
    const { queue, redis } = await server();
    await redis.acl("SETUSER", "default", "-@scripting");
    const { log } = await worker(queue);
    expect((await ask({ queue, patienceSeconds: 2 })).reason).toMatch(/NOPERM.*eval/);
    const errors = log().filter((line) => line.includes("NOPERM"));
    expect(errors).not.toEqual([]);
    expect(errors).toEqual([...new Set(errors)]);
    expect(Number(/errorstat_NOPERM:count=(\d+)/.exec(await redis.info("errorstats"))![1])).toBeLessThan(500);
    await redis.acl("SETUSER", "default", "+@scripting");
    expect(await ask({ queue })).toEqual(await ask({ workers: 1 }));
  });
});
