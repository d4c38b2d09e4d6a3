/** What the measured programs import, bundled as a user's program would have it. */
export * as v from "valibot";
export { load as parseYaml } from "js-yaml";
export { defineConfig } from "../mod.ts";
