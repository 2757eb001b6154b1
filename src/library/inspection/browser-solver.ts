import { type Initialise, setSolverSource } from "../../solver/loader.js";

async function compile(url: URL): Promise<WebAssembly.Module> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url.pathname} gave status ${response.status}`);
  // Streaming insists on the media type, which not every host knows.
  if (response.headers.get("content-type") === "application/wasm") return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}

/**
 * Has a browser worker take Z3 from `folder` when it is first needed. Z3's memory is of the shared kind, but no second
 * thread ever gets it, and only that would need the COOP and COEP headers.
 */
export function useSolverIn(
  folder: URL,
  onLoading: (loading: boolean) => void,
  compiled = (): Promise<WebAssembly.Module> => compile(new URL("z3-built.wasm", folder)),
): void {
  setSolverSource(async () => {
    onLoading(true);
    try {
      const [script, code] = await Promise.all([
        import(/* @vite-ignore */ /* webpackIgnore: true */ new URL("z3-built.js", folder).href),
        compiled(),
      ]);
      return { initialise: (script as { default: Initialise }).default, code };
    } finally {
      onLoading(false);
    }
  });
}
