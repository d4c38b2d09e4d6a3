/** A JSON Schema for editors. It describes one config file, which may leave out any key. */
import { type JsonSchema, toJsonSchema } from "@valibot/to-json-schema";
import type * as v from "valibot";
import { isRecord } from "../tree/values.ts";
import { type Field, fieldOf } from "./field.ts";

const TOKEN: JsonSchema = { type: "string", pattern: "^tierlock\\.v\\d+\\." };

export function jsonSchema(root: Field): JsonSchema {
  const converted = toJsonSchema(root.schema, {
    typeMode: "input",
    // Checks written as code have no counterpart, and loading still runs them.
    errorMode: "ignore",
    overrideSchema: ({ valibotSchema, jsonSchema }) =>
      withOptions(fieldOf(valibotSchema as v.GenericSchema), jsonSchema),
  });
  return describeField(converted, root, false, false);
}

function withOptions({ type, options, core }: Field, schema: JsonSchema): JsonSchema {
  const typed = core.type === "custom" && !schema.anyOf &&
    { integer: "integer", date: "string" }[type as string];
  return {
    ...schema,
    ...typed && { type: typed as "integer" | "string" },
    ...options.help && { description: options.help },
  };
}

/** A list replaces the one below it whole, so only inside lists is anything required. */
function describeField(
  schema: JsonSchema,
  field: Field | undefined,
  inList: boolean,
  above: boolean,
): JsonSchema {
  const result = { ...schema }, secret = above || field?.options.secret === true;
  const inner = (part: unknown, at: Field | undefined, listed = inList): JsonSchema =>
    isRecord(part) ? describeField(part, at, listed, secret) : part as JsonSchema;
  if (!inList) delete result.required;
  if (secret || field?.holdsSecret) delete result.default;
  if (schema.properties) {
    const entries = Object.entries(schema.properties).map((
      [key, part],
    ) => [key, inner(part, field?.child(key))]);
    result.properties = Object.fromEntries(entries);
  }
  if (schema.additionalProperties) {
    result.additionalProperties = inner(schema.additionalProperties, field?.rest);
  }
  if (schema.items) result.items = inner(schema.items, field?.rest, true);
  // Without their required keys, several members of a variant may match.
  const members = schema.oneOf ?? schema.anyOf;
  delete result.oneOf;
  if (members) result.anyOf = members.map((member) => inner(member, field));
  if (schema.allOf) result.allOf = schema.allOf.map((member) => inner(member, field));
  if (schema.$defs) {
    result.$defs = Object.fromEntries(
      Object.entries(schema.$defs).map(([id, part]) => [id, inner(part, undefined)]),
    );
  }
  const takesAnyText = result.type === "string" &&
    Object.keys(result).every((key) => key === "type" || key === "description");
  return secret && !members && !takesAnyText
    ? { description: result.description, anyOf: [result, TOKEN] }
    : result;
}
