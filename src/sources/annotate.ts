/** Marks the text in a fresh tree that is more than text: tokens and references. */
import { looksEncrypted } from "../crypto/token.ts";
import { type Node, visitWritten } from "../tree/node.ts";
import type { KeyPath } from "../tree/path.ts";

export interface Annotations {
  /** Where `root` stands in its source, without list indexes. */
  at?: KeyPath;
  /** Whether `${…}` is a reference here. */
  references?: boolean;
}

/** Changes `root` in place. */
export function annotate<Root extends Node>(
  root: Root,
  { at = [], references }: Annotations = {},
): Root {
  visitWritten(root, (node, _, keys) => {
    const { value } = node;
    if (typeof value !== "string") return;
    if (looksEncrypted(value)) node.boundTo = [...at, ...keys];
    else if (references && value.includes("${")) node.template = value;
  });
  return root;
}
