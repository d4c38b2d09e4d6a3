import * as v from "valibot";
import { defineConfig } from "../../mod.ts";

/** The app of the library's tests, with a schema of these entries or with none. */
export const shop = (entries, more) =>
  defineConfig({ name: "shop", schema: entries && v.object(entries), ...more });
