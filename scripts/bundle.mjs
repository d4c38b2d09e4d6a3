/** Bundling, for both the executables and the npm package. Plain JavaScript, so that Node 20 runs it. */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build, stop } from "esbuild";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** @param {string} name */
const readJson = (name) => JSON.parse(readFileSync(`${ROOT}/${name}`, "utf8"));

/** JSR and npm each insist on these two in their own file, so nothing is built while they differ. */
function checkVersions() {
  const deno = readJson("deno.json"), npm = readJson("package.json");
  if (
    deno.version === npm.version &&
    deno.imports.valibot === `npm:valibot@${npm.peerDependencies.valibot}`
  ) return;
  throw new Error("deno.json and package.json differ in the package's version, or in valibot's");
}

/**
 * Returns the folders of the packages that went into the bundle.
 * @param {import("esbuild").BuildOptions} options
 * @returns {Promise<string[]>}
 */
export async function bundle(options) {
  checkVersions();
  const { metafile } = await build({
    absWorkingDir: ROOT,
    bundle: true,
    format: "esm",
    platform: "neutral",
    // jsonc-parser's `main` is a UMD module that cannot be bundled.
    mainFields: ["module", "main"],
    target: "es2023",
    metafile: true,
    logLevel: "warning",
    ...options,
  });
  await stop();
  const inputs = Object.keys(metafile?.inputs ?? {});
  return [
    ...new Set(inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [])),
  ];
}
