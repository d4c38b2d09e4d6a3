/**
 * The `tierlock` command.
 *
 * @module
 */
import { main } from "./src/cli/main.ts";
import { commandLine, exit } from "./src/host/process.ts";

exit(await main(commandLine()));
