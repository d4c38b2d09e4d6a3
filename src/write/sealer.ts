/** Encrypting values for one file, or one etcd prefix, and finding the secrets that it holds. */
import type { Context } from "../context.ts";
import { trying } from "../crypto/keyring.ts";
import type { Key } from "../crypto/keys.ts";
import { parseToken, type Token } from "../crypto/token.ts";
import { openText, parsePlaintext, plaintextOf, sealText } from "../crypto/values.ts";
import type { Place } from "../errors.ts";
import type { ConfigFile } from "../sources/document.ts";
import { type Leaf, type Node, type Scalar, visitWritten } from "../tree/node.ts";
import { formatPath, type KeyPath } from "../tree/path.ts";
import { placeAt, placeOf } from "../tree/place.ts";

export interface WrittenScalar extends Leaf {
  node: Scalar;
  /** The path without list indexes, to which a token here is bound. */
  keys: KeyPath;
}

export function scalarsIn(root: Node, wanted: (node: Scalar) => unknown): WrittenScalar[] {
  const found: WrittenScalar[] = [];
  visitWritten(root, (node, path, keys) => {
    if (wanted(node)) found.push({ node, path: [...path], keys: [...keys] });
  });
  return found;
}

export function tokensIn(root: Node): WrittenScalar[] {
  return scalarsIn(root, (node) => node.boundTo);
}

export class Sealer {
  private found: Key | undefined;

  constructor(
    private readonly context: Context,
    private readonly place: Place,
    /** The tokens that are there already. */
    readonly tokens: readonly Scalar[],
    /** The key of the file as a whole, if it has one. */
    private readonly outer?: Key,
  ) {}

  static of(context: Context, { root, origin, wrapping }: ConfigFile): Sealer {
    const tokens = tokensIn(root).map(({ node }) => node);
    return new Sealer(
      context,
      placeAt(origin),
      tokens,
      typeof wrapping === "object" ? wrapping : undefined,
    );
  }

  /** Asks for a passkey only when there is something to encrypt. */
  get key(): Key {
    return this.found ??= trying("encrypt", () => this.place, () => {
      // One token of each key is enough, and a damaged one is no reason to refuse its repair.
      const byKey = new Map<string, Token>();
      for (const { value } of this.tokens) {
        const text = value as string, header = text.slice(0, text.lastIndexOf("."));
        try {
          if (!byKey.has(header)) byKey.set(header, parseToken(text));
        } catch {
          continue;
        }
      }
      return byKey.size === 0 && this.outer
        ? this.outer
        : this.context.keyring.keyBeside([...byKey.values()]);
    });
  }

  openText(token: Scalar): string {
    const what = `decrypt ${formatPath(token.boundTo!)}`;
    return trying(what, () => placeOf(token), () => openText(token, this.context.keyring));
  }

  open(token: Scalar): Node {
    return parsePlaintext(this.openText(token), token);
  }

  /** An unchanged secret keeps its `old` token, so that a diff shows only real changes. */
  seal(value: Node, keys: KeyPath, old?: Node): Scalar {
    const plaintext = plaintextOf(value), { key } = this;
    const isSame = old?.kind === "scalar" && old.boundTo &&
      formatPath(old.boundTo) === formatPath(keys) &&
      this.context.keyring.quietly(() => this.holds(old, plaintext));
    return isSame ? old : sealText(plaintext, key, keys);
  }

  private holds(token: Scalar, plaintext: string): boolean {
    try {
      return openText(token, this.context.keyring) === plaintext;
    } catch {
      return false;
    }
  }
}
