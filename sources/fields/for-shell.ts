/** A value for advice that must work when it is pasted. */
export function forShell(text: string): string {
  return /^[\w.@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
