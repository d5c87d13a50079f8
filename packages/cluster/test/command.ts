import { runCommand } from "@proj/study/node";
import { resonator } from "../../study/test/resonator";
import { connect, serve } from "../src/node";

await runCommand(resonator, {
  examples: new URL(import.meta.url),
  version: process.env.RESONATOR_VERSION ?? "1.0.0",
  cluster: async () => ({
    connect,
    serve: (url, member, handler) => serve(url, member, handler, { lockSeconds: 1.5 }),
  }),
});
