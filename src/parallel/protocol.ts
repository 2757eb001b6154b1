// What an estimate and its workers keep in Redis. Each batch is a BullMQ job. The task is stored once, under a key that
// the estimate keeps alive; samples come back through a list, as BullMQ would keep results in its event stream.
import type { Batch, Failure, Samples } from "../analysis/estimate/batch.js";

export const QUEUE = "sscc";
/** How long the keys of an estimate outlive a process that was killed. */
export const LIFE_SECONDS = 60;
export const ATTEMPTS = 3;

export interface Names {
  readonly queuePrefix: string;
  task(id: string): string;
  replies(id: string): string;
}

function names(queuePrefix: string, prefix: string): Names {
  return { queuePrefix, task: (id) => `${prefix}:task:${id}`, replies: (id) => `${prefix}:replies:${id}` };
}

export const PLAIN_NAMES = names("bull", "sscc");
/** A cluster lets one command use several keys only if they share a hash tag. */
export const CLUSTER_NAMES = names("bull:{sscc}", "{sscc}");

/** Every version must be able to read this, and to reply with a `refusal`. */
export interface JobData {
  readonly version: string;
  readonly task: string;
  readonly batch: Batch;
}

/** `first` names the batch. The arrays are in base 64, little-endian. */
export type Reply = { readonly first: number } & (
  | { readonly refusal: string }
  | { readonly error: string }
  | {
      readonly values: string;
      readonly marks: string;
      readonly failures: readonly Failure[];
      readonly milliseconds: number;
      readonly warnings?: Samples["warnings"];
    }
);

export function replyOf(first: number, { values, marks, failures, milliseconds, warnings }: Samples): Reply {
  const bytes = Buffer.alloc(values.length * 8);
  values.forEach((value, index) => bytes.writeDoubleLE(value, index * 8));
  return {
    first,
    values: bytes.toString("base64"),
    marks: Buffer.from(marks).toString("base64"),
    failures,
    milliseconds,
    warnings,
  };
}

export function samplesOf(reply: Extract<Reply, { values: string }>): Samples {
  const bytes = Buffer.from(reply.values, "base64");
  const values = new Float64Array(bytes.length / 8).map((_, index) => bytes.readDoubleLE(index * 8));
  return {
    values,
    marks: new Uint8Array(Buffer.from(reply.marks, "base64")),
    failures: reply.failures,
    milliseconds: reply.milliseconds,
    warnings: reply.warnings,
  };
}
