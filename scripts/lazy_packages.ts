/** Keeps packages from setting themselves up at every start of the executable, used or not. */
import { readFileSync } from "node:fs";
import type { Plugin } from "esbuild";

/** What we import from each package that most commands have no need of. */
const LAZY: Record<string, string[]> = {
  "@noble/ciphers/aes.js": ["gcm"],
  "@noble/hashes/hkdf.js": ["hkdf"],
  "@noble/hashes/sha2.js": ["sha256"],
  "jsonc-parser": ["printParseErrorCode", "visit"],
  "toml-eslint-parser": ["ParseError", "parseTOML"],
};

/**
 * `loadSync` cannot wait for `import()`, so the source imports these statically. In the bundle each
 * becomes a stand-in that calls `require`, which esbuild turns into set-up on first use.
 */
function standIns(name: string): string {
  const real = (member: string): string => `require("real:${name}").${member}`;
  return LAZY[name].map((member) =>
    `export const ${member} = new Proxy(() => {}, {
      get: (_, key) => ${real(member)}[key],
      apply: (_, self, args) => ${real(member)}(...args),
    });`
  ).join("\n");
}

export function lazyPackages(root: string): Plugin {
  return {
    name: "lazy packages",
    setup(build): void {
      build.onResolve(
        { filter: /^[^.]/, namespace: "file" },
        ({ path }) => LAZY[path] && { path, namespace: "lazy" },
      );
      build.onResolve(
        { filter: /^real:/ },
        ({ path }) => ({ path: path.slice(5), namespace: "real" }),
      );
      build.onLoad(
        { filter: /./, namespace: "lazy" },
        ({ path }) => ({ contents: standIns(path) }),
      );
      build.onLoad({ filter: /./, namespace: "real" }, ({ path }) => ({
        contents: `export { ${LAZY[path]} } from "${path}";`,
        resolveDir: root,
      }));
      // We use js-yaml's parser alone. Marking its tables as pure lets esbuild drop the others.
      build.onLoad({ filter: /js-yaml\.mjs$/ }, ({ path }) => ({
        contents: readFileSync(path, "utf8").replace(
          /^var (\w+) = (?!class)(.*|.*\n(?:[\t}].*\n)*?[\]}].*);$/gm,
          (whole, name, value) =>
            /[(`.]/.test(value) ? `var ${name} = /* @__PURE__ */ (() => (${value}))();` : whole,
        ),
      }));
    },
  };
}
