// What passes between a submitter and a worker. All of it is data.
import { ConvergenceError, InputError } from "@proj/runtime";
import type { Share } from "../app/definition";
import type { SolvedPoint } from "../app/point";
import { inOtherFile, isInOtherFile } from "../problem/document";

export interface Request {
  /** The hash of the problem, as JSON. */
  readonly problem: string;
  /** The path and the hash of each file. */
  readonly inputs: readonly (readonly [string, string])[];
  readonly plugins: readonly { readonly name: string; readonly hash: string }[];
  readonly part?: number;
  readonly swept?: readonly number[];
  readonly views?: boolean;
  readonly share?: Share;
}

export type Failure =
  | {
      readonly kind: "input";
      readonly problem: string;
      readonly remedy: string;
      readonly where?: string;
      readonly inFile: boolean;
    }
  | { readonly kind: "convergence"; readonly message: string; readonly iterations: number; readonly residual: number }
  | { readonly kind: "fault"; readonly message: string; readonly stack?: string };

export interface SentPoint extends Omit<SolvedPoint, "fields"> {
  readonly fields: readonly { readonly name: string; readonly contents: string | Uint8Array }[];
}

export interface Reply {
  readonly point?: SentPoint;
  readonly share?: unknown;
  readonly failure?: Failure;
  /** With a failure: the file that the request lacked. */
  readonly needs?: { readonly path: string; readonly mostBytes?: number };
}

export function failureOf(error: unknown): Failure {
  if (error instanceof InputError) {
    const { problem, remedy, where } = error;
    return { kind: "input", problem, remedy, where, inFile: isInOtherFile(error) };
  }
  if (error instanceof ConvergenceError)
    return { kind: "convergence", message: error.message, iterations: error.iterations, residual: error.residual };
  return error instanceof Error
    ? { kind: "fault", message: error.message, stack: error.stack }
    : { kind: "fault", message: `${error}` };
}

export function errorOf(failure: Failure): Error {
  if (failure.kind === "convergence")
    return new ConvergenceError(failure.message, failure.iterations, failure.residual);
  if (failure.kind === "fault") return Object.assign(new Error(failure.message), { stack: failure.stack });
  const error = new InputError(failure.problem, failure.remedy, failure.where);
  return failure.inFile ? inOtherFile(error) : error;
}
