/** The caller's input is wrong. The message names the cause and the remedy; commands exit with status 2. */
export class InputError extends Error {
  override name = "InputError";

  /**
   * @param problem what is wrong, as a sentence
   * @param remedy what to do about it, as a sentence
   * @param where the file, line or key, if known
   */
  constructor(
    readonly problem: string,
    readonly remedy: string,
    readonly where?: string,
  ) {
    super(`${where ? `${where}: ` : ""}${problem} ${remedy}`);
  }
}

/** The problem does not fit in memory. */
export class MemoryError extends InputError {
  override name = "MemoryError";
}

/** An iteration ended above its tolerance. */
export class ConvergenceError extends Error {
  override name = "ConvergenceError";

  constructor(
    message: string,
    readonly iterations: number,
    readonly residual: number,
  ) {
    super(message);
  }
}

/** The caller's signal stopped the work. */
export class CancelledError extends Error {
  override name = "CancelledError";

  constructor() {
    super("The computation was cancelled.");
  }
}

/** A kernel trapped, on this thread or a worker: a fault of the program, not of its input. */
export class KernelError extends Error {
  override name = "KernelError";
}
