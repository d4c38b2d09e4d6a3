/** The least that `get` could do: parse the YAML files, and print a value of the last one. */
import { load } from "js-yaml";
import type { Groups } from "./measure.ts";

const layers = Deno.args.map((file) => load(Deno.readTextFileSync(file)) as Groups);
console.log(layers.at(-1)!.group7.key2);
