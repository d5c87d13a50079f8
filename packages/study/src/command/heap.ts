import { setFlagsFromString } from "node:v8";

/**
 * V8 lets garbage pile up to several times the live heap, so a long series of small solves would seem to leak for its
 * first thousand points. The numbers live outside that heap, so collecting it sooner costs little. For commands only:
 * the setting is the whole process's.
 */
export function collectSooner(): void {
  setFlagsFromString("--heap-growing-percent=30");
}
