/** How options ride on a valibot schema: as one more property, which valibot ignores. */
import * as v from "valibot";
import type { Node } from "../tree/node.ts";
import type { FieldType } from "./field.ts";
import type { FieldOptions, PathOptions } from "./options.ts";

/** A field's options, with those that only `path`, `computed` and manifests set. */
export interface Marks extends FieldOptions, PathOptions {
  type?: FieldType;
  compute?: (values: never) => unknown;
  /** A manifest's default, with its place and spelling. */
  defaultNode?: Node;
}

const MARKS = "~tierlock";

export function marksOf(schema: object): Marks | undefined {
  return (schema as { [MARKS]?: Marks })[MARKS];
}

export function mark<Schema extends v.GenericSchema>(schema: Schema, marks: Marks): Schema {
  const earlier = marksOf(schema);
  return { ...schema, [MARKS]: earlier ? { ...earlier, ...marks } : marks };
}

/** `v.pipe`, for steps whose types are known only at run time. */
export function pipeOf(schema: v.GenericSchema, steps: readonly unknown[]): v.GenericSchema {
  return v.pipe(schema, ...steps as v.GenericPipeItem[]);
}
