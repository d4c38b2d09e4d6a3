/**
 * The `tierlock` command.
 *
 * @module
 */
import { main } from "./src/cli/main.ts";
import { commandLine, setExitStatus } from "./src/host/process.ts";

setExitStatus(await main(commandLine()));
