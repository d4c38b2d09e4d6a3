/** Builds the npm package into dist/npm. npm runs this when it packs, or installs from git. */
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import process from "node:process";
import { bundle, ROOT } from "./bundle.mjs";

const OUT = `${ROOT}/dist/npm`;
rmSync(OUT, { recursive: true, force: true });

// Dependencies stay outside, so that a program and tierlock share one valibot.
await bundle({
  entryPoints: ["mod.ts", "cli.ts"],
  outdir: OUT,
  packages: "external",
  splitting: true,
});
writeFileSync(`${OUT}/cli.js`, `#!/usr/bin/env node\n${readFileSync(`${OUT}/cli.js`, "utf8")}`);
chmodSync(`${OUT}/cli.js`, 0o755);

// `deno check` checks the types. This only writes them out.
const flags =
  "--declaration --emitDeclarationOnly --noCheck --strict --allowImportingTsExtensions --resolveJsonModule --module nodenext --target esnext";
execFileSync(
  process.execPath,
  ["node_modules/typescript/bin/tsc", "mod.ts", ...flags.split(" "), "--outDir", `${OUT}/types`],
  { cwd: ROOT, stdio: "inherit" },
);
