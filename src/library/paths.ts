// The paths of spaces, as results spell them: `/`, `/1`, `/1/alice`.

export const parentOf = (path: string): string => path.slice(0, path.lastIndexOf("/")) || "/";

export const lastName = (path: string): string => path.slice(path.lastIndexOf("/") + 1) || "/";

/** The end of a path says more than its beginning. */
export const shortPath = (path: string, room: number): string =>
  path.length <= room ? path : `…${path.slice(1 - room)}`;

let collator: Intl.Collator | undefined;

/** Puts /2 before /10. */
export function comparePaths(a: string, b: string): number {
  return (collator ??= new Intl.Collator("en", { numeric: true })).compare(a, b);
}
