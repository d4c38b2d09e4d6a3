/** Valibot's issues in plain words. The wording never includes the value. */
import type * as v from "valibot";
import { type Anatomy, type Field, type FieldType, stepsOf } from "./field.ts";

export type ValibotIssue = v.BaseIssue<unknown>;

const TYPE_NAMES: Partial<Record<FieldType, string>> = {
  string: "text",
  path: "a path",
  date: "a date such as 2030-05-06 or 2030-05-06T07:08:09Z",
  integer: "an integer",
  bigint: "an integer",
  number: "a number",
  boolean: "true or false",
  list: "a list",
  map: "a map",
  group: "a group of keys",
};

const FORMATS: Record<string, string> = {
  integer: "an integer",
  url: "a URL",
  email: "an email address",
  ip: "an IP address",
  uuid: "a UUID",
};

export function typeName(type: FieldType): string | undefined {
  return TYPE_NAMES[type];
}

function expectation(field: Field): string | undefined {
  if (field.choices) return field.choices.map(String).join(", ").replace(/^(?=.*, )/, "one of ");
  if (field.type !== "union") return TYPE_NAMES[field.type];
  return [...new Set(field.alternatives.flatMap((member) => expectation(member) ?? []))].join(
    " or ",
  );
}

/** What the value must be, as the rest of a sentence that starts with its key. */
export function demand(issue: ValibotIssue, field: Field | undefined): string {
  if (issue.kind === "schema") {
    if (typeof issue.input === "bigint" && issue.type === "number") {
      return "must be small enough for a JavaScript number to keep every digit";
    }
    // Where a union's members have different types at this key, one of them was meant.
    field = field?.alternatives.find(({ core }) => core.type === issue.type && !core.literal) ??
      field;
    const ofKey = issue.path?.at(-1)?.origin === "key";
    return `must be ${(field && !ofKey && expectation(field)) || issue.expected}`;
  }
  const { requirement, input, type } = issue;
  const limit = requirement instanceof Date ? requirement.toISOString() : String(requirement);
  const unit = (typeof input === "string" ? "character" : "item") + (requirement === 1 ? "" : "s");
  const demands: Record<string, string> = {
    min_value: `must be at least ${limit}`,
    max_value: `must be at most ${limit}`,
    gt_value: `must be more than ${limit}`,
    lt_value: `must be less than ${limit}`,
    multiple_of: `must be a multiple of ${limit}`,
    min_length: `must have at least ${limit} ${unit}`,
    max_length: `must have at most ${limit} ${unit}`,
    min_entries: `must have at least ${limit} ${unit}`,
    max_entries: `must have at most ${limit} ${unit}`,
    length: `must have exactly ${limit} ${unit}`,
    non_empty: "must not be empty",
    regex: `must match ${limit}`,
  };
  if (FORMATS[type]) return `must be ${FORMATS[type]}`;
  return demands[type] ?? `must pass its ${type.endsWith("check") ? "" : `${type} `}check`;
}

/** Whether the schema has `message` as a fixed string, which cannot have a value inside. */
export function isFixedMessage(root: Field, message: string): boolean {
  const says = (schema: Anatomy | undefined): boolean =>
    schema !== undefined &&
    (stepsOf(schema).some((step) => "message" in step && step.message === message) ||
      says(schema.wrapped));
  return root.some((field) => says(field.schema) || says(field.core));
}
