export { type CommandOptions, runCommand } from "./command/command";
export { type FileOptions, solveFile } from "./command/problem-file";
export type { Terminal } from "./command/terminal";
export type { Cluster, Dispatcher, Handler, Job, Member } from "./remote/cluster";
