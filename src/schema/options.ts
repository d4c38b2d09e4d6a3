/** The options of a field, and the functions that attach them to a valibot schema. */
import * as v from "valibot";
import { mark } from "./marks.ts";
import type { GenericSchema, InferInput } from "./valibot.ts";

/** A change to text, made before its limits are checked. */
export type Transform = "trim" | "lower" | "upper";

/** What a field can say beyond its valibot schema. */
export interface FieldOptions {
  /** Shown in `--help`, templates and generated docs. */
  help?: string;
  /** Masked when shown, and encrypted when written. */
  secret?: boolean;
  /** Further variables, tried in order before the derived one. `false` ignores the environment. */
  env?: string | readonly string[] | false;
  /** Further flags, such as `-p`. `false` ignores the command line. */
  flag?: string | readonly string[] | false;
  /** The keys to try in a file, in order, such as `["host-${sys:stage}", "host"]`. */
  keys?: readonly string[];
  /** The only layers that may set this field, strongest first. */
  from?: readonly string[];
  /** `set` refuses the field, and a running watch keeps its first value. */
  readOnly?: boolean;
  /** The field exists only while one of these scopes is active. */
  scopes?: readonly string[];
  /** With `append`, the lists of all layers are joined. */
  merge?: "replace" | "append";
  /** Applied to text before the schema sees it. */
  transform?: Transform | readonly Transform[];
}

/** What a path can say besides. */
export interface PathOptions {
  /** The key whose value a relative path starts from, in place of the file that set it. */
  relativeTo?: string;
  /** Create this folder, or the one that holds this file, on load. */
  makeDirs?: "self" | "parent";
}

/**
 * Attaches options to a schema.
 *
 * ```ts
 * import * as v from "valibot";
 * import { field } from "@tierlock/tierlock";
 *
 * const port = field(v.optional(v.number(), 5432), { env: ["PGPORT"], help: "Database port" });
 * ```
 */
export function field<Schema extends GenericSchema>(
  schema: Schema,
  options: FieldOptions,
): Schema {
  return mark(schema, options);
}

/** Marks a schema as secret: masked when shown, and encrypted when written. */
export function secret<Schema extends GenericSchema>(
  schema: Schema,
  options?: FieldOptions,
): Schema {
  return mark(schema, { ...options, secret: true });
}

/**
 * A file path, which is loaded as an absolute one. `~` is the home folder, and a relative path
 * starts at the file that set it. Give it a default with `v.optional(path(), "logs")`.
 */
export function path(options?: FieldOptions & PathOptions): GenericSchema<string> {
  return mark(v.string(), { ...options, type: "path" });
}

/**
 * A field whose default is worked out from other values, which may be computed themselves. The
 * result is a secret if `compute` reads one.
 *
 * ```ts
 * import * as v from "valibot";
 * import { computed } from "@tierlock/tierlock";
 *
 * const workers = computed(v.number(), ({ cores }: { cores: number }) => cores * 2);
 * ```
 */
export function computed<Schema extends GenericSchema, Values = Record<string, unknown>>(
  schema: Schema,
  compute: (values: Values) => InferInput<Schema>,
): Schema {
  return mark(schema, { compute });
}
