import assert from "node:assert/strict";
import { certificates, cluster, etcdTest, freePort } from "../support/etcd.ts";
import { KEY, OTHER_KEY, sandbox } from "../support/sandbox.ts";

const SHOP = {
  "tierlock.yaml":
    "name: shop\nfields:\n  db.port: { type: integer }\n  db.password: { secret: true }\n  tags: { type: list }\n",
};

etcdTest("etcd is a layer that can be read, set, unset and rekeyed", async () => {
  await using box = sandbox({ ...SHOP, ".shop/config.yaml": "db: { port: 1 }\n" }, {
    TIERLOCK_PASSKEY: KEY,
  });
  const etcd = await cluster(box);
  box.env.TIERLOCK_ETCD = `127.0.0.1:${freePort()},${etcd.endpoints}`;
  await etcd.ctl("put /shop/db/port 2");
  await etcd.ctl("put /shop2/db/port 3");
  const { value, source } = await box.json("explain", "db.port", "--strict");
  assert.deepEqual([value, source], [2, { layer: "etcd", name: "/shop/db/port", revision: 2 }]);

  await box.ok("set", "db.password", "hunter2", "--layer", "etcd");
  await box.ok("set", "tags", "a,b", "--layer", "etcd");
  assert.match(
    await etcd.ctl("get /shop/db/password --print-value-only"),
    /^tierlock\.v1\.h\.[\w.-]+\n$/,
  );
  await box.fails(3, "set", "db.password", "x", "--layer", "etcd", {
    env: { TIERLOCK_PASSKEY: OTHER_KEY },
  });
  await box.ok("rekey", "--layer", "etcd", "--new-passkey", OTHER_KEY);
  await box.ok("unset", "db.port", "--layer", "etcd");
  await box.fails(3, "export");
  assert.deepEqual(await box.json("export", "--passkey", OTHER_KEY), {
    db: { port: 1, password: "hunter2" },
    tags: ["a", "b"],
  });
});

Deno.test("an etcd that refuses or never answers is exit 5, and no fall to lower layers", async () => {
  await using box = sandbox({ ...SHOP, ".shop/config.yaml": "db: { port: 1 }\n" }, {
    ETCDCTL_COMMAND_TIMEOUT: "300ms",
  });
  using silent = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  assert.match(
    await box.fails(5, "get", "db.port", "--etcd", `127.0.0.1:${freePort()}`),
    /Cannot reach etcd/,
  );
  assert.match(
    await box.fails(5, "get", "db.port", "--etcd", `127.0.0.1:${silent.addr.port}`),
    /no answer in time/,
  );
});

etcdTest(
  "TLS, client certificates and authentication work, and a watch outlives its token",
  async () => {
    await using box = sandbox(SHOP);
    await certificates(box);
    const ctl = ["--cacert=ca.pem", "--cert=client.pem", "--key=client.key"];
    const flags = [
      "--cert-file=server.pem",
      "--key-file=server.key",
      "--trusted-ca-file=ca.pem",
      "--client-cert-auth",
    ];
    const etcd = await cluster(box, { scheme: "https", flags, ctl });
    for (
      const line of [
        "put /shop/db/port 1",
        "user add root:pa:ss",
        "user grant-role root root",
        "auth enable",
      ]
    ) await etcd.ctl(line);
    ctl.push("--user=root:pa:ss");
    const env = {
      TIERLOCK_ETCD: etcd.endpoints[0],
      ETCDCTL_CACERT: "ca.pem",
      ETCDCTL_CERT: "client.pem",
      ETCDCTL_KEY: "client.key",
      ETCDCTL_USER: "root:pa:ss",
    };
    const failure = (change) => box.fails(5, "get", "db.port", { env: { ...env, ...change } });

    assert.equal(await box.ok("get", "db.port", { env }), "1\n");
    assert.match(
      await failure({ ETCDCTL_USER: "root", ETCDCTL_PASSWORD: "wrong" }),
      /invalid user ID or password\n.*ETCDCTL_USER/,
    );
    assert.match(await failure({ ETCDCTL_USER: "" }), /refused: .*\n.*ETCDCTL_USER/);
    assert.match(await failure({ ETCDCTL_CACERT: "other.pem" }), /certificate/i);
    assert.match(await failure({ ETCDCTL_CERT: "", ETCDCTL_KEY: "" }), /Cannot reach etcd/);

    const watch = box.start("watch", { env });
    await watch.sees("Watching");
    await etcd.ctl("put /shop/db/port 2");
    await watch.sees('"to":2');
    // A restarted server has forgotten every token.
    await etcd.members[0].process.kill();
    etcd.start(etcd.members[0]);
    await etcd.ready();
    await etcd.ctl("put /shop/db/port 3");
    await watch.sees('"to":3');
  },
);
