import assert from "node:assert/strict";
import { KEY, posix, sandbox, until } from "../support/sandbox.ts";

const variables = (output) =>
  Object.fromEntries(output.trim().split("\n").map((line) => line.split(/=(.*)/s, 2)));

Deno.test(
  "the child gets the values and the .env variables, decrypted, and no passkey",
  posix,
  async () => {
    await using box = sandbox({
      "tierlock.yaml":
        "name: shop\nfields:\n  db.port: { default: 1, env: [PGPORT] }\n  tags: { default: [a, b] }\n  token: { secret: true }\n",
      ".env":
        "OTHER=${BASE}/x\nBASE=b\nMINE=dotenv\nHIDDEN=h\nSHOP_TOKEN=t\nTIERLOCK_PASSKEY_COMMAND=false\n",
      "key": KEY,
    }, {
      TIERLOCK_PASSKEY: KEY,
      SHOP_PASSKEY: KEY,
      TIERLOCK_PASSKEY_FILE: "key",
      TIERLOCK_NEW_PASSKEY: "n",
      MINE: "real",
    });
    await box.ok("encrypt", "--file", ".env", "HIDDEN", "SHOP_TOKEN");
    const seen = variables(await box.ok("run", "--", "env"));
    assert.deepEqual(Object.keys(seen).filter((name) => name.includes("PASSKEY")), []);
    assert.deepEqual(
      [seen.PGPORT, seen.SHOP_TAGS, seen.SHOP_TOKEN, seen.OTHER, seen.HIDDEN, seen.MINE],
      ["1", '["a","b"]', "t", "b/x", "h", "real"],
    );
    assert.equal(variables(await box.ok("run", "--file", ".env", "--", "env")).HIDDEN, "h");
  },
);

Deno.test("run passes arguments and input on as they are", posix, async () => {
  await using box = sandbox();
  assert.equal(
    await box.ok("run", "printf", "%s|", "$HOME", "--json", "a b", "--"),
    "$HOME|--json|a b|--|",
  );
  assert.equal(await box.ok("run", "--", "cat", { stdin: "in" }), "in");
  assert.match(await box.fails(127, "run", "--", "no-such-program"), /no such program/);
  assert.equal((await box.cli("run", "--", "sh", "-c", "kill -9 $$")).code, 137);
});

for (const signal of ["INT", "TERM", "HUP"]) {
  Deno.test(
    `run waits for a child that traps SIG${signal}, and exits as it does`,
    posix,
    async () => {
      await using box = sandbox();
      const running = box.start(
        "run",
        "--",
        "sh",
        "-c",
        `trap 'sleep 0.2; echo done; exit 7' ${signal}; echo ready; while :; do sleep 0.05; done`,
      );
      await running.sees("ready");
      assert.deepEqual(await running.kill(`SIG${signal}`), {
        code: 7,
        stdout: "ready\ndone\n",
        stderr: "",
      });
    },
  );
}

Deno.test("run --watch restarts for a valid change, and only for that", posix, async () => {
  await using box = sandbox({
    "tierlock.yaml": "name: shop\nfields:\n  n: { type: integer }\n",
    ".shop/config.yaml": "n: 1\n",
  });
  const running = box.start(
    "run",
    "--watch",
    "--",
    "sh",
    "-c",
    'echo "n=$SHOP_N$EXTRA"; exec sleep 60',
  );
  await running.sees("n=1");
  box.write(".shop/config.yaml", "n: x\n");
  await running.sees("n must be an integer");
  box.write(".shop/config.yaml", "n: 2\n");
  await running.sees("n=2");
  box.write(".env", "EXTRA=!\n");
  await running.sees("n=2!");
  const { code, stdout } = await running.kill("SIGTERM");
  assert.deepEqual([code, stdout], [143, "n=1\nn=2\nn=2!\n"]);
});

Deno.test("watch prints a line for each change, with secrets masked", posix, async () => {
  await using box = sandbox({
    "tierlock.yaml": "name: shop\n",
    ".shop/config.yaml": "a: 1\nb: 2\n",
  });
  await box.ok("set", "s", "one", "--secret", "--passkey", KEY);
  const running = box.start("watch"),
    lines = () => running.stdout.split("\n").slice(0, -1).map((line) => JSON.parse(line));
  await running.sees("Watching");
  box.write(".shop/config.yaml", "a: 3\nc: 4\n");
  await until(() => lines().length === 1);
  await box.ok("set", "s", "two", "--passkey", KEY);
  await until(() => lines().length === 2);
  assert.deepEqual(lines(), [
    { added: { c: 4 }, modified: { a: { from: 1, to: 3 } }, deleted: { b: 2 } },
    { added: {}, modified: { s: { from: "********", to: "********" } }, deleted: {} },
  ]);
  assert.equal((await running.kill("SIGINT")).code, 0);
});
