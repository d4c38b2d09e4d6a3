/** Compiles the `fields` of a `tierlock.yaml` to the valibot schema that a program would write. */
import * as v from "valibot";
import { map, type MapNode, type Node } from "../tree/node.ts";
import { parsePath } from "../tree/path.ts";
import { toValue } from "../tree/values.ts";
import { isDateText } from "./coerce.ts";
import type { FieldType } from "./field.ts";
import { type Checker, is, type Rules } from "./manifest_rules.ts";
import { mark, type Marks, pipeOf } from "./marks.ts";

const TYPES = ["string", "integer", "number", "boolean", "date", "path", "list", "map", "any"];
const FORMATS: Record<string, () => unknown> = {
  url: v.url,
  email: v.email,
  ip: v.ip,
  uuid: v.uuid,
};

const RULES: Rules = {
  type: is.oneOf(TYPES),
  default: is.anything,
  required: is.boolean,
  nullable: is.boolean,
  help: is.text,
  choices: is.list,
  min: is.limit,
  max: is.limit,
  pattern: is.pattern,
  format: is.oneOf(Object.keys(FORMATS)),
  transform: is.someOf(["trim", "lower", "upper"]),
  secret: is.boolean,
  env: is.namesOrFalse,
  flag: is.namesOrFalse,
  keys: is.names,
  from: is.names,
  readOnly: is.boolean,
  scopes: is.names,
  merge: is.oneOf(["replace", "append"]),
  relativeTo: is.text,
  makeDirs: is.oneOf(["self", "parent"]),
  items: is.map,
  values: is.map,
  fields: is.map,
};

const TEXT: FieldType[] = ["string", "path"];

/** Options that suit only some types. Without a `type`, the first of them is meant. */
const SUITS: Record<string, FieldType[]> = {
  fields: ["group"],
  items: ["list"],
  values: ["map"],
  relativeTo: ["path"],
  makeDirs: ["path"],
  pattern: TEXT,
  format: TEXT,
  transform: TEXT,
  merge: ["list"],
  min: ["number", "integer", "date", "list", "map", ...TEXT],
  max: ["number", "integer", "date", "list", "map", ...TEXT],
};

interface Options extends Marks {
  default?: unknown;
  required?: boolean;
  nullable?: boolean;
  choices?: v.PicklistOptions;
  min?: number;
  max?: number;
  pattern?: string;
  format?: string;
}

/** A key, as dotted names such as `db.host` spell it out between them. */
interface Draft {
  spec?: Node;
  children: Map<string, Draft>;
}

export function compileFields(fields: MapNode, checker: Checker): v.GenericSchema {
  const root: Draft = { children: new Map() };
  addFields(root, fields, checker);
  return compile(root, checker, true);
}

function addFields(group: Draft, fields: MapNode, checker: Checker): void {
  for (const [name, spec] of fields.entries) {
    const path = checker.attempt(spec, () => parsePath(name)) ?? [];
    if (path.includes("__proto__")) checker.atKey(spec, "a field cannot be named __proto__");
    else if (path.length > 0) {
      let draft = group;
      for (const key of path) {
        if (!draft.children.has(key)) draft.children.set(key, { children: new Map() });
        draft = draft.children.get(key)!;
      }
      if (draft.spec) checker.atKey(spec, `the field ${name} is declared twice`);
      draft.spec = spec;
    }
  }
}

/** An item of a list, or a value of a map, is never absent. */
function compile(draft: Draft, checker: Checker, present = false): v.GenericSchema {
  const spec = draft.spec ? checker.options(draft.spec, RULES, "a field") : new Map<string, Node>();
  const options = toValue(map(spec, checker.origin)) as Options;
  if (spec.has("fields")) addFields(draft, spec.get("fields") as MapNode, checker);
  const type = options.type ?? (draft.children.size > 0 ? "group" : inferType(spec));
  if (type !== "group" && draft.children.size > 0) {
    checker.at(spec.get("type")!, `a field of type ${type} cannot have fields inside it`);
  }
  for (const [name, node] of spec) {
    if (SUITS[name]?.includes(type) === false) {
      checker.atKey(node, `${name} does not apply to type ${type}`);
    }
  }

  const part = (name: string): v.GenericSchema =>
    compile({ spec: spec.get(name), children: new Map() }, checker, true);
  let schema: v.GenericSchema;
  if (type === "group") {
    const entries = Array.from(draft.children, ([key, child]) => [key, compile(child, checker)]);
    schema = v.object(Object.fromEntries(entries));
  } else if (options.choices) {
    const spelled = (spec.get("choices") as Node & { items: Node[] }).items
      .map((item) =>
        toValue(item, (leaf) => TEXT.includes(type) ? leaf.text ?? String(leaf.value) : leaf.value)
      );
    schema = v.picklist(spelled as v.PicklistOptions);
  } else if (type === "list") schema = v.array(part("items"));
  else if (type === "map") schema = v.record(v.string(), part("values"));
  else schema = scalarSchema(type);

  const limits = limitsOf(type, options);
  schema = mark(limits.length > 0 ? pipeOf(schema, limits) : schema, { type });
  if (options.nullable || options.default === null) schema = v.nullable(schema);
  if (spec.has("default")) schema = v.optional(schema, options.default);
  else if (!options.required && !present && type !== "group") schema = v.optional(schema);

  for (const name of ["keys", "from", "scopes"] as const) options[name] &&= [options[name]].flat();
  return mark(schema, { ...options, defaultNode: spec.get("default") });
}

function inferType(spec: Map<string, Node>): FieldType {
  const choices = spec.get("choices"), given = spec.get("default");
  const samples = choices?.kind === "list" ? choices.items : given ? [given] : [];
  const types = new Set(samples.map(typeOfSample));
  const [sampled] = types.size === 1 ? types : ["any" as const];
  const suited = Object.keys(SUITS).find((name) => spec.has(name));
  if (suited) return SUITS[suited].includes(sampled) ? sampled : SUITS[suited][0];
  return sampled;
}

function typeOfSample(node: Node): FieldType {
  if (node.kind !== "scalar") return node.kind;
  const { value, text } = node;
  // A value that is one reference has the type of what it refers to.
  if (typeof value === "string") return /^\$\{[^}]*\}$/.test(value) ? "any" : "string";
  if (typeof value === "boolean") return "boolean";
  return value === null
    ? "any"
    : /^[-+]?(\d+|0[xo].*)$/.test(text ?? String(value))
    ? "integer"
    : "number";
}

function scalarSchema(type: FieldType): v.GenericSchema {
  if (type === "integer") {
    return v.custom((value) => Number.isInteger(value) || typeof value === "bigint");
  }
  if (type === "date") return v.custom((value) => typeof value === "string" && isDateText(value));
  if (type === "number") return v.number();
  return type === "boolean" ? v.boolean() : TEXT.includes(type) ? v.string() : v.unknown();
}

function limitsOf(type: FieldType, { min, max, pattern, format }: Options): unknown[] {
  const [atLeast, atMost]: ((limit: number) => unknown)[] = type === "map"
    ? [v.minEntries, v.maxEntries]
    : type === "list" || TEXT.includes(type)
    ? [v.minLength, v.maxLength]
    : [v.minValue, v.maxValue];
  const limits: unknown[] = [];
  if (min !== undefined) limits.push(atLeast(min));
  if (max !== undefined) limits.push(atMost(max));
  if (pattern !== undefined) limits.push(v.regex(new RegExp(pattern)));
  if (format !== undefined) limits.push(FORMATS[format]());
  return limits;
}
