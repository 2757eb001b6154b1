// The worker's side of a command: it hears of Ctrl-C, and answers the main thread with the exit code.
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { doWithoutSolver } from "../library/limits.js";
import { exitCodeOf } from "./failure.js";
import { listenForInterrupts } from "./interruption.js";
import type { Launch } from "./launch.js";
import { standardInput } from "./standard-input.js";

const finish = async (work: () => Promise<number>): Promise<void> => parentPort!.postMessage(await exitCodeOf(work));

export function serve(run: (args: readonly string[]) => Promise<number>): Promise<void> {
  const { args, flags, lacksRoomForSolver, unread } = workerData as Launch;
  standardInput.unread = unread;
  listenForInterrupts(flags, parentPort!, () => receiveMessageOnPort(parentPort!)?.message as number | undefined);
  process.on("uncaughtException", (error) => void finish(() => Promise.reject(error)));
  return finish(async () => {
    if (lacksRoomForSolver) doWithoutSolver();
    return run(args);
  });
}
