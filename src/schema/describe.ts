/** Facts about fields, for people. A secret's default is not among them. */
import { printInline } from "../formats/yaml/print.ts";
import type { Node } from "../tree/node.ts";
import { fromValue } from "../tree/values.ts";
import { type Entry, type Field, lookUp } from "./field.ts";

/** A default that is known without loading. */
export function shownDefault({ field, inherited }: Entry): Node | undefined {
  const { default: value, options } = field;
  if (value === undefined || typeof value === "function" || inherited.secret || field.holdsSecret) {
    return undefined;
  }
  return options.defaultNode?.kind === "scalar" && field.type === "string"
    ? fromValue(options.defaultNode.text ?? value, { layer: "default" })
    : fromValue(value, { layer: "default" });
}

/** Whether a load fails without the field. One inside an optional group or a union may be left out. */
export function isRequired(root: Field, { path }: Entry): boolean {
  return path.every((_, depth) => {
    const field = lookUp(root, path.slice(0, depth + 1)).field!;
    if (depth === path.length - 1) return field.required && !field.options.compute;
    return field.type === "group" && (field.required || field.default !== undefined);
  });
}

export function typeOf(field: Field): string {
  if (field.choices) return field.choices.map(String).join(" | ");
  if (field.type === "union") return [...new Set(field.alternatives.map(typeOf))].join(" | ");
  return field.type;
}

/** Such as `integer, default 5432` or `string, required, secret`. */
export function summaryOf(root: Field, entry: Entry, withDefault = true): string {
  const { field, inherited: { secret, scopes, readOnly } } = entry, value = shownDefault(entry);
  return [
    typeOf(field),
    isRequired(root, entry) && "required",
    secret && "secret",
    readOnly && "read-only",
    field.options.compute && "computed",
    scopes && `in scope ${scopes.join(" or ")}`,
    withDefault && value && `default ${printInline(value)}`,
  ].filter(Boolean).join(", ");
}

/** Text as comment lines, whatever line breaks it has. */
export function comment(text: string | undefined, indent = ""): string[] {
  return text?.trim().split(/[\r\n\u0085\u2028\u2029]+/).map((line) => `${indent}# ${line}`) ?? [];
}
