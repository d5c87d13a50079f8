import { InputError } from "@proj/runtime";

export function requireWavenumber(wavenumber: number): void {
  if (wavenumber >= 0 && wavenumber < Infinity) return;
  throw new InputError(
    `The wavenumber cannot be ${wavenumber}.`,
    "Give a positive number, or 0 for Laplace's equation.",
  );
}
