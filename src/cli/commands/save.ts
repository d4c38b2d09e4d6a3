import { save } from "../../write/save.ts";
import { type Invocation, layerOf } from "../invocation.ts";

export async function run(invocation: Invocation): Promise<void> {
  const { args: only, flags, out, context } = invocation;
  const written = await save(context(), {
    only,
    layer: layerOf(invocation),
    output: flags.one("output"),
  });
  out.written(written, "Saved to", "Nothing changed in");
}
