import { importFaults } from "./imports";
import { readWorkspace } from "./workspace";

const workspace = readWorkspace();
const faults = importFaults(workspace);
console.log(faults.length > 0 ? faults.join("\n") : `The imports of ${workspace.sources.size} files are in order.`);
process.exitCode = faults.length > 0 ? 1 : 0;
