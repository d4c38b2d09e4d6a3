/** Runs tierlock on examples/shop, with a scratch folder as the home folder. */
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../cli.ts", import.meta.url));
const SHOP = fileURLToPath(new URL("shop", import.meta.url));
const home = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "tierlock-demo-" }));
const env = {
  HOME: home,
  USERPROFILE: home,
  SHOP_CONFIG_DIR: `${home}/.config/shop`,
  DENO_DIR: `${home}/.cache`,
  TIERLOCK_PASSKEY: "a long passphrase",
};

function tierlock(line: string, variables: Record<string, string> = {}): void {
  const shown = Object.entries(variables).map(([name, value]) => `${name}=${value} `).join("");
  console.log(`\n$ ${shown}tierlock ${line}`);
  const { success } = new Deno.Command(Deno.execPath(), {
    args: ["run", "--quiet", "--allow-all", CLI, ...line.split(" ")],
    cwd: SHOP,
    env: { ...env, ...variables },
    stdout: "inherit",
    stderr: "inherit",
  }).outputSync();
  if (!success) throw new Error(`tierlock ${line} failed`);
}

try {
  tierlock("set db.password hunter2");
  console.log(
    `\n$ cat ~/.config/shop/config.yaml\n${
      Deno.readTextFileSync(`${env.SHOP_CONFIG_DIR}/config.yaml`).trimEnd()
    }`,
  );
  tierlock("show --set log.level=debug", { PGPORT: "6543" });
  tierlock("explain db.host");
  tierlock("run --set log.level=debug -- sh app.sh", { PGPORT: "6543" });
} finally {
  Deno.removeSync(home, { recursive: true });
}
