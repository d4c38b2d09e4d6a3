/** What a bare word means in YAML's core schema. */
import { parseInteger } from "../../tree/values.ts";

const WORDS = new Map<string, unknown>([["", null], ["~", null]]);
for (const [word, value] of [["null", null], ["true", true], ["false", false]] as const) {
  for (const form of [word, word[0].toUpperCase() + word.slice(1), word.toUpperCase()]) {
    WORDS.set(form, value);
  }
}
const INTEGER = /^([-+]?\d+|0o[0-7]+|0x[\da-fA-F]+)$/;
const FLOAT = /^[-+]?(\.\d+|\d+(\.\d*)?)([eE][-+]?\d+)?$/;

/** Returns `text` itself when it is a string. */
export function readPlain(text: string): unknown {
  // Every number starts with a digit, a sign or a dot, and all of those sort before ":".
  if (!(text.charCodeAt(0) < 0x3a)) {
    return text.length <= 5 && WORDS.has(text) ? WORDS.get(text) : text;
  }
  if (INTEGER.test(text)) return parseInteger(text);
  if (FLOAT.test(text)) return Number(text);
  if (/^[-+]?\.(inf|Inf|INF)$/.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  return /^\.(nan|NaN|NAN)$/.test(text) ? NaN : text;
}
