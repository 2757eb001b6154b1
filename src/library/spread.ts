// Works through the points of a sweep, here and on other threads or machines. Where one was done leaves no trace.
import type { Executor, Pool, Survey } from "../analysis/estimate/batch.js";
import { Pacer } from "../analysis/progress.js";

/** A thread takes about this long to start and read the model, so a shorter sweep does without. */
const ALONE_MS = 700;
const POLL_MS = 20;

/** JSON that keeps what is not finite. */
export const packAnswer = (answer: unknown): string =>
  JSON.stringify(answer, (_, value: unknown) =>
    typeof value === "number" && !Number.isFinite(value) ? { notFinite: String(value) } : value,
  );

export const unpackAnswer = <Answer>(text: string): Answer =>
  JSON.parse(text, (_, value: { notFinite?: unknown } | null) =>
    typeof value?.notFinite === "string" ? Number(value.notFinite) : value,
  ) as Answer;

export interface Spreading<Answer> {
  readonly count: number;
  /** Does one point on this thread. */
  perform(index: number): Promise<Answer>;
  isCutShort(answer: Answer): boolean;
  readonly others?: { readonly executor: Executor; readonly survey: Survey };
  readonly signal?: AbortSignal;
}

/**
 * The answers, by index. A point that fails elsewhere is done here, where its error has its span and its class.
 * After an abort some are missing, and one is then cut short, which makes the whole inconclusive.
 */
export async function spread<Answer>(job: Spreading<Answer>): Promise<Map<number, Answer>> {
  const { count, perform, isCutShort, others, signal } = job;
  const answers = new Map<number, Answer>();
  const away = new Set<number>();
  const returned: number[] = [];
  const helpsCaller = others?.executor.helpsCaller !== false;
  const started = performance.now();
  let next = 0;
  let pool = undefined as Pool | undefined;
  let starting = undefined as Promise<void> | undefined;
  let failure = undefined as { error: unknown } | undefined;

  function fail(error: unknown): void {
    if (failure === undefined && helpsCaller) others!.executor.onFailure?.(error);
    failure ??= { error };
  }

  function handOut(): void {
    if (others === undefined || failure !== undefined || signal?.aborted) return;
    const elapsed = performance.now() - started;
    const left = ((elapsed / Math.max(next, 1)) * (count - next)) / 1000;
    if (
      starting === undefined &&
      next < count &&
      (!helpsCaller || (elapsed > ALONE_MS && left * 1000 > ALONE_MS / 2))
    ) {
      const seconds = answers.size === 0 ? count - next : Math.min(left, count - next);
      starting = others.executor.start(others.survey, seconds).then((opened) => void (pool = opened), fail);
    }
    // A point may be long, so none waits behind another on a thread.
    while (pool !== undefined && next < count && away.size < pool.capacity / (helpsCaller ? 2 : 1)) {
      const index = next++;
      away.add(index);
      pool
        .run({ id: index, first: index, count: 1, queries: [] })
        .then(
          ({ answer }) => answer,
          (error: unknown) => void (away.has(index) && fail(error)),
        )
        .then((answer) => {
          if (!away.delete(index)) return;
          if (answer === undefined) returned.push(index);
          else answers.set(index, unpackAnswer<Answer>(answer));
          handOut();
        });
    }
  }

  const timer = others && setInterval(handOut, POLL_MS);
  try {
    handOut();
    while (answers.size < count) {
      if (failure !== undefined && !helpsCaller) throw failure.error;
      if (signal?.aborted) {
        if ([...answers.values()].some(isCutShort)) break;
        returned.push(...away);
        away.clear();
      }
      const takesNext = next < count && (helpsCaller || signal?.aborted);
      const index = returned.sort((a, b) => a - b).shift() ?? (takesNext ? next++ : undefined);
      if (index === undefined) await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      else answers.set(index, await perform(index));
      await new Pacer().pause();
    }
    return answers;
  } finally {
    clearInterval(timer);
    away.clear();
    next = count;
    await starting;
    await pool?.close();
  }
}
