/** Builds the npm package into dist/npm. npm runs this when it packs, or installs from git. */
import * as fs from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { bundle, ROOT } from "./bundle.ts";

const OUT = join(ROOT, "dist/npm"), CLI = join(OUT, "cli.js");
fs.rmSync(OUT, { recursive: true, force: true });

// Valibot stays outside, so that a program and tierlock share one copy.
const licences = await bundle({
  entryPoints: ["mod.ts", "cli.ts"],
  outdir: OUT,
  external: ["valibot"],
  splitting: true,
});
fs.writeFileSync(join(OUT, "LICENSES.txt"), licences);
fs.writeFileSync(CLI, `#!/usr/bin/env node\n${fs.readFileSync(CLI, "utf8")}`);
fs.chmodSync(CLI, 0o755);

// `deno check` checks the types. This only writes them out.
const { diagnostics } = ts.createProgram([join(ROOT, "mod.ts")], {
  declaration: true,
  emitDeclarationOnly: true,
  noCheck: true,
  strict: true,
  allowImportingTsExtensions: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ESNext,
  rootDir: ROOT,
  outDir: join(OUT, "types"),
}).emit();
if (diagnostics.length > 0) {
  throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}
