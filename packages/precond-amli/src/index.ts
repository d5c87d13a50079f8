export * from "./geometric/index";
export * from "./local/index";
