/** Words as a POSIX shell wants them typed. */
export function commandLine(words: readonly string[]): string {
  const quoted = (word: string): string =>
    /^[\w./=:@%+,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return words.map(quoted).join(" ");
}
