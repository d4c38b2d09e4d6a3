/** A schema without the fields of inactive scopes. */
import { type Anatomy, type Field, fieldOf } from "./field.ts";
import { mark, marksOf, pipeOf } from "./marks.ts";

/** Without a list of `active` scopes, every field counts. */
export function isActive({ options: { scopes } }: Field, active?: readonly string[]): boolean {
  return !scopes || !active || scopes.some((scope) => active.includes(scope));
}

const scoped = new WeakMap<Field, boolean>();

export function inScope(root: Field, active: readonly string[]): Field {
  if (!scoped.has(root)) scoped.set(root, root.some((field) => field.options.scopes));
  return scoped.get(root) ? fieldOf(prune(root.schema, active)) : root;
}

/** Valibot's schemas read their parts from `this`, so a copy with other parts is a working schema. */
function prune(schema: Anatomy, active: readonly string[]): Anatomy {
  const inner = (part: Anatomy): Anatomy => prune(part, active);
  if (schema.pipe) {
    const [first, ...steps] = schema.pipe;
    return mark(pipeOf(inner(first), steps), marksOf(schema) ?? {});
  }
  const copy = { ...schema }, { entries, getter, items, options } = schema;
  for (const part of ["wrapped", "item", "value", "rest"] as const) {
    if (schema[part]) copy[part] = inner(schema[part]);
  }
  if (getter) copy.getter = (input) => inner(getter(input));
  if (items) copy.items = items.map(inner);
  if (options && fieldOf(schema).alternatives.length > 0) {
    copy.options = (options as Anatomy[]).map(inner);
  }
  if (entries) {
    copy.entries = Object.fromEntries(
      Object.entries(entries)
        .filter(([, entry]) => isActive(fieldOf(entry), active))
        .map(([key, entry]) => [key, inner(entry)]),
    );
  }
  return copy;
}
