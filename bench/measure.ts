/** Timing contenders side by side, and the data that they work on. */
import assert from "node:assert/strict";

export type Groups = Record<string, Record<string, string | number | boolean>>;

/** `count` keys in groups of ten, with other values in each `layer`. */
export function sampleValues(count: number, layer: number): Groups {
  const groups: Groups = {};
  for (let n = 0; n < count; n++) {
    (groups[`group${Math.floor(n / 10)}`] ??= {})[`key${n % 10}`] =
      [`text-${layer}-${n}`, layer * 1000 + n, layer % 2 === 0][n % 3];
  }
  return groups;
}

export function toYaml(groups: Groups): string {
  return Object.entries(groups)
    .map(([group, keys]) =>
      `${group}:\n${Object.entries(keys).map(([key, value]) => `  ${key}: ${value}\n`).join("")}`
    )
    .join("");
}

export function percentile(samples: number[], share: number): number {
  return samples.toSorted((a, b) =>
    a - b
  )[Math.min(samples.length - 1, Math.floor(samples.length * share))];
}

function shuffled<Item>(items: Item[]): Item[] {
  const left = [...items];
  return items.map(() => left.splice(Math.random() * left.length, 1)[0]);
}

/**
 * Each contender's median milliseconds. They take turns, so that a busy moment slows them all, in a
 * new order each round, since each inherits the processor's caches from the one before.
 */
export async function race(
  contenders: Record<string, () => unknown>,
  rounds: number,
  warmUp: number = 2,
): Promise<Record<string, number>> {
  const samples = Object.entries(contenders).map(([name, run]) => ({
    name,
    run,
    times: [] as number[],
  }));
  for (let round = -warmUp; round < rounds; round++) {
    for (const { run, times } of shuffled(samples)) {
      const started = performance.now(), result = run();
      if (result instanceof Promise) await result;
      if (round >= 0) times.push(performance.now() - started);
    }
  }
  return Object.fromEntries(samples.map(({ name, times }) => [name, percentile(times, 0.5)]));
}

/** Runs a program that must succeed. */
export function execute(
  argv: string[],
  cwd: string,
  env: Record<string, string>,
): { stdout: string; stderr: string } {
  const output = new Deno.Command(argv[0], { args: argv.slice(1), cwd, env, clearEnv: true })
    .outputSync();
  const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) =>
    new TextDecoder().decode(bytes)
  );
  assert.ok(output.success, `${argv.join(" ")}\n${stderr}`);
  return { stdout, stderr };
}

const ms = (time: number): string =>
  `${time.toPrecision(3).replace(/^(\d\.\d+)e\+(\d)$/, (text) => String(Number(text)))} ms`;

/** One row of the report: two times, their ratio, and whether that is within `limit`. */
export function compare(
  work: string,
  ours: number,
  against: string,
  theirs: number,
  limit?: number,
): void {
  const ratio = ours / theirs,
    goal = limit === undefined
      ? ""
      : `${limit.toPrecision(3)} ${ratio <= limit ? "met" : "MISSED"}`;
  row(work, ms(ours), `${against}, ${ms(theirs)}`, ratio.toFixed(ratio < 0.2 ? 3 : 2), goal);
}

export function row(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}
