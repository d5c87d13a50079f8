export { type CommandOptions, runCommand } from "./command/command";
export { type FileOptions, solveFile } from "./command/problem-file";
export type { Terminal } from "./command/terminal";
