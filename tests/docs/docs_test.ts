/** Runs the examples in the manual. docs/architecture.md says how they are marked. */
import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { posix, quote, ROOT, sandbox } from "../support/sandbox.ts";

const PAGES = ["README.md", ...fs.readdirSync(`${ROOT}/docs`).map((name) => `docs/${name}`)];
const textOf = (page) => fs.readFileSync(path.join(ROOT, page), "utf8");
const DENO = `deno() { shift; NO_COLOR=1 ${quote(Deno.execPath())} run -q --check --config ${
  quote(ROOT)
}/deno.json "$@"; }`;

/** One shell script for a page, and what it should print. */
function sessionOf(text) {
  const script = ["set +e", "exec 2>&1", DENO], expected = [];
  for (const [, language, file, body] of text.matchAll(/^```(\w+) ?(.*)\n([^]*?)^```$/gm)) {
    if (file) script.push(`mkdir -p ${path.dirname(file)}; printf %s ${quote(body)} > ${file}`);
    if (language !== "console") continue;
    expected.push(body);
    for (const [, line] of body.matchAll(/^\$ (.*)/gm)) {
      script.push(`printf '%s\\n' ${quote(`$ ${line}`)}`, line);
    }
  }
  return { script: `${script.join("\n")}\ntrue`, expected: expected.join("") };
}

for (const page of PAGES) {
  const { script, expected } = sessionOf(textOf(page));
  if (expected === "") continue;
  Deno.test(`the examples in ${page} run as shown`, posix, async () => {
    await using box = sandbox();
    const wanted = expected.split("\n");
    const fits = (line, at) =>
      new RegExp(`^${wanted[at]?.split("...").map(RegExp.escape).join(".*")}$`).test(line);
    const printed = (await box.sh(script)).replace(/ +(?=\$ |$)/g, "").split("\n");
    assert.equal(
      printed.map((line, at) => fits(line, at) ? wanted[at] : line).join("\n"),
      expected,
    );
  });
}

Deno.test("every link in the manual leads to a file and heading", () => {
  for (const page of PAGES) {
    for (
      const [link, file, anchor] of textOf(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)
    ) {
      const target = textOf(file ? path.join(path.dirname(page), file) : page);
      const anchors = [...target.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title.toLowerCase().replaceAll(" ", "-")
      );
      assert.ok(!anchor || anchors.includes(anchor), `${page}: ${link}`);
    }
  }
});

Deno.test("the demo runs, and writes no config to the real home", posix, async () => {
  await using box = sandbox();
  assert.match(
    await box.sh(`cd ${quote(ROOT)}; ${quote(Deno.execPath())} task demo`),
    /db\.internal:6543 with a password of 7 characters\nLogging at level debug\n$/,
  );
  assert.deepEqual(fs.readdirSync(box.home), ["bin"]);
});

Deno.test("the greeter has flags and config commands of its own", posix, async () => {
  await using box = sandbox();
  const output = await box.sh(
    `greeter() { ${quote(Deno.execPath())} run -A ${quote(ROOT)}/examples/greeter.ts "$@"; }
    greeter config set name Ada; greeter config set token t --passkey words
    greeter --times 2 --loud --passkey words; greeter config get greeting; greeter config show --help; greeter --help`,
  );
  assert.match(
    output,
    /^(HELLO, ADA! \(signed\)\n){2}Hello, Ada\.\n[^]*Usage: greeter config show[^]*-n, --name VALUE/,
  );
});
