/** The spellings of a key: in files, variables and flags. */
import type { KeyPath } from "../tree/path.ts";

/** What `poolSize`, `pool_size` and `Pool-Size` have in common. */
export function fold(key: string): string {
  return key.replace(/[^A-Za-z\d\u0080-\uffff]+/g, "").toUpperCase();
}

function words(key: string): string[] {
  return key
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z]{2})/g, "$1$3 $2$4")
    .split(/[^A-Za-z\d\u0080-\uffff]+/)
    .filter(Boolean);
}

/** `DB_POOL_SIZE` for `db.poolSize`. */
export function constantName(path: KeyPath, between = "_"): string {
  return path.map((key) => words(key).join("_")).join(between).toUpperCase();
}

/** `--db-pool-size` for `db.poolSize`. */
export function flagName(path: KeyPath): string {
  return `--${path.flatMap(words).join("-").toLowerCase()}`;
}

/** The names in an `env` or `flag` option. */
export function namesIn(option: string | readonly string[] | false | undefined): string[] {
  return option ? [option].flat() : [];
}

/** A hint with the candidate that `wrong` is most likely a typo of. */
export function didYouMean(wrong: string, candidates: Iterable<string>): string | undefined {
  const folded = fold(wrong);
  let best: string | undefined, least = Math.max(2, Math.floor(folded.length / 4)) + 1;
  for (const candidate of candidates) {
    const other = fold(candidate);
    const edits = Math.abs(other.length - folded.length) < least ? distance(folded, other) : least;
    if (edits < least && edits < Math.max(folded.length, other.length)) {
      [best, least] = [candidate, edits];
    }
  }
  return best && `did you mean ${best}?`;
}

/** How many characters must be added, removed or changed to turn one text into the other. */
function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length];
}
