import { setup } from "../../write/setup.ts";
import { type Invocation, layerOf } from "../invocation.ts";

export async function run(invocation: Invocation): Promise<void> {
  const { out, context } = invocation;
  const stored = await setup(context(), layerOf(invocation), (issues) => out.errors(issues));
  if (out.json) out.printJson({ stored });
  else out.note(stored.length === 0 ? "Nothing is missing" : `Stored ${stored.join(", ")}`);
}
