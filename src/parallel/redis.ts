import { isIP } from "node:net";
import { Cluster, Redis, type RedisOptions } from "ioredis";
import { InputError } from "../diagnostic/errors.js";
import { CLUSTER_NAMES, PLAIN_NAMES, type Names } from "./protocol.js";

export type Client = Redis | Cluster;

const CONNECT_MILLISECONDS = 4000;
const RETRY_MILLISECONDS = 500;
const EXAMPLE = "Write it as redis://host:6379, or rediss://:password@host:6379 for TLS; percent-encode the password.";

/** The word that the protocol puts first in an error, such as NOAUTH. */
const codeOf = (error: unknown): string => (error as Error).message.split(" ", 1)[0];

export const namesOn = (client: Client): Names => (client.isCluster ? CLUSTER_NAMES : PLAIN_NAMES);

/** BullMQ's check of the version would need `INFO`, which an ACL may deny. */
export const queueOptions = (client: Client) =>
  ({ connection: client, prefix: namesOn(client).queuePrefix, skipVersionCheck: true }) as const;

/** A Redis or Valkey: one server, or any node of a cluster. Nothing that it prints holds the password. */
export class Server {
  /** The address without the user and the password. */
  readonly name: string;
  readonly #node: { host: string; port: number };
  readonly #options: RedisOptions;

  constructor(address: string) {
    try {
      const url = new URL(address);
      const wellFormed = /^(redis|valkey)s?:$/.test(url.protocol) && /^\/?\d*$/.test(url.pathname);
      // A `#` or `?` in a password would end the host early, and put part of the password in its place.
      if (!wellFormed || url.hostname === "" || /[#?]/.test(address)) throw new TypeError();
      const [host, port] = [url.hostname.replace(/^\[|\]$/g, ""), Number(url.port || 6379)];
      const db = Number(url.pathname.slice(1));
      this.#node = { host, port };
      this.#options = {
        username: decodeURIComponent(url.username) || undefined,
        password: decodeURIComponent(url.password) || undefined,
        db,
        tls: /(redis|valkey)s:/.test(url.protocol) ? { servername: isIP(host) ? undefined : host } : undefined,
        maxRetriesPerRequest: null,
        disconnectTimeout: 100,
        enableReadyCheck: false,
      };
      this.name = `${url.protocol}//${url.hostname}:${port}${db === 0 ? "" : url.pathname}`;
    } catch {
      throw new InputError("--queue is not a Redis address", undefined, EXAMPLE);
    }
  }

  describe(error: unknown): string {
    const { message, code } = error as NodeJS.ErrnoException;
    const text = message || code || "the connection failed";
    return this.#options.password === undefined ? text : text.replaceAll(this.#options.password, "…");
  }

  /** Throws `InputError` if the first attempt fails. After that, the connection comes back by itself. */
  async connect(): Promise<Client> {
    let connected = false;
    const retryStrategy = (): number | null => (connected ? RETRY_MILLISECONDS : null);
    let client: Client = new Redis({ ...this.#node, ...this.#options, lazyConnect: true, retryStrategy });
    try {
      // Only a cluster refuses keys of two slots in one command, and this needs no right that the queue does not.
      await probe(client).catch((error: unknown) => {
        if (!["CROSSSLOT", "MOVED"].includes(codeOf(error))) throw error;
        client.disconnect();
        client = new Cluster([this.#node], {
          redisOptions: this.#options,
          lazyConnect: true,
          enableReadyCheck: false,
          clusterRetryStrategy: retryStrategy,
          // A node that has met no other does not know its own address.
          natMap: (node) => (node.startsWith(":") ? this.#node : null),
        });
        return probe(client);
      });
      connected = true;
      return client;
    } catch (error) {
      client.disconnect();
      const cause = (error as { lastNodeError?: Error }).lastNodeError ?? error;
      const hint = ["NOAUTH", "WRONGPASS"].includes(codeOf(cause))
        ? "Give the right password, as in redis://:password@host:6379."
        : codeOf(cause) === "NOPERM"
          ? "Let this user run that command, on keys that hold the word sscc."
          : "Start redis-server there, or check the address.";
      throw new InputError(`cannot use the Redis at ${this.name}: ${this.describe(cause)}`, undefined, hint);
    }
  }
}

function probe(client: Client): Promise<unknown> {
  const names = namesOn(client);
  let timer: NodeJS.Timeout;
  return new Promise((resolve, reject) => {
    timer = setTimeout(() => reject(new Error("no answer")), CONNECT_MILLISECONDS);
    client.on("error", reject);
    client.connect().then(() => client.exists(names.task(""), names.replies("")).then(resolve, reject), reject);
  }).finally(() => clearTimeout(timer));
}
