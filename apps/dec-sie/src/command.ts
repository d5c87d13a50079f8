#!/usr/bin/env node
import { runCommand } from "@proj/study/node";
import { version } from "../package.json";
import { app } from "./app";

await runCommand(app, {
  examples: new URL("../examples/", import.meta.url),
  version,
  cluster: () => import("@proj/cluster/node"),
});
