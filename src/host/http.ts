/** One HTTP request, with a certificate authority and a client certificate of the caller's choice. */
import { builtin } from "./runtime.ts";

/** PEM texts. */
export interface Tls {
  ca?: string;
  cert?: string;
  key?: string;
}

export interface Request {
  body: string;
  headers: Record<string, string>;
  tls: Tls;
  signal: AbortSignal;
}

/** Posts, and yields each line of the response as it arrives. */
export async function* postForLines(
  url: URL,
  { body, headers, tls, signal }: Request,
): AsyncGenerator<string> {
  signal.throwIfAborted();
  const request = builtin(url.protocol === "https:" ? "https" : "http")
    .request(url, { method: "POST", headers, agent: false, ...tls });
  // Runtimes differ in what a destroyed request emits, so an abort is raced against every wait.
  let abort = (): void => {};
  const failed = new Promise<never>((_, reject) => {
    request.on("error", reject);
    signal.addEventListener("abort", abort = () => reject(signal.reason));
  });
  try {
    const answered = new Promise<AsyncIterable<Uint8Array>>((resolve) =>
      request.on("response", resolve)
    );
    request.end(body);
    const chunks = (await Promise.race([answered, failed]))[Symbol.asyncIterator]();
    const decoder = new TextDecoder();
    let rest = "";
    for (;;) {
      const { done, value } = await Promise.race([chunks.next(), failed]);
      if (done) break;
      const lines = decoder.decode(value, { stream: true }).split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop()!;
      yield* lines.filter(Boolean);
    }
    if (rest !== "") yield rest;
  } finally {
    signal.removeEventListener("abort", abort);
    request.destroy();
  }
}
