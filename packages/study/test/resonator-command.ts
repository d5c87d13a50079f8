import { runCommand } from "../src/node";
import { resonator } from "./resonator";

await runCommand(resonator, { examples: new URL("examples/", import.meta.url), version: "1.0.0" });
