// What an estimate and its workers keep in Redis. Each batch is a BullMQ job. The task is stored once, under a key that
// the estimate keeps alive; samples come back through a list, as BullMQ would keep results in its event stream.
import type { Batch, Samples } from "../analysis/estimate/batch.js";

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

/** The arrays are in base 64, little-endian. */
interface Packed extends Omit<Samples, "values" | "marks" | "twin"> {
  readonly values: string;
  readonly marks: string;
  readonly twin?: Packed;
}

/** `id` names the batch. */
export type Reply = { readonly id: number } & ({ readonly refusal: string } | { readonly error: string } | Packed);

export function packed({ values, marks, twin, ...rest }: Samples): Packed {
  const bytes = Buffer.alloc(values.length * 8);
  values.forEach((value, index) => bytes.writeDoubleLE(value, index * 8));
  return {
    ...rest,
    values: bytes.toString("base64"),
    marks: Buffer.from(marks).toString("base64"),
    twin: twin && packed(twin),
  };
}

export function samplesOf(reply: Packed): Samples {
  const bytes = Buffer.from(reply.values, "base64");
  const values = new Float64Array(bytes.length / 8).map((_, index) => bytes.readDoubleLE(index * 8));
  return {
    values,
    marks: new Uint8Array(Buffer.from(reply.marks, "base64")),
    failures: reply.failures,
    milliseconds: reply.milliseconds,
    warnings: reply.warnings,
    answer: reply.answer,
    twin: reply.twin && samplesOf(reply.twin),
  };
}
