/** The `env` layer. */
import type { Context } from "../context.ts";
import { looksEncrypted } from "../crypto/token.ts";
import { map, type Node, type Scalar, scalar } from "../tree/node.ts";
import type { Layer } from "./layer.ts";

export function variableNode(name: string, value: string): Scalar {
  const node = scalar(value, { layer: "env", name, untyped: true });
  if (looksEncrypted(value)) node.boundTo = [name];
  return node;
}

export function readEnvironment({ app, platform }: Context): Layer {
  const variables = new Map<string, Node>();
  for (const name in platform.env) {
    const value = platform.env[name];
    if (value !== undefined) variables.set(name, variableNode(name, value));
  }
  const tree = map(variables, { layer: "env" });
  return { name: "env", place: `${app.prefix}*`, found: true, tree, variables: true };
}
