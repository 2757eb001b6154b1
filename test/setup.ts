// The files of one worker share the modules of src/, so each must leave them as it found them.
import { afterAll, vi } from "vitest";

afterAll(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});
