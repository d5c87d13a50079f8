// Turns a term into instructions for the register machine.
import { GROUP, Opcode, TILE, UNIFORM } from "../../kernels/lib/machine";
import type { Signal } from "../signals/signal";
import { BOTH, SPACE, subterms, type Term, TIME } from "./graph";

/** Instructions in three stages: once for a tile of times, once for a tile of points, and once for each time and tile. */
export interface Program {
  readonly code: Int32Array;
  /** Where the second and the third stage start in `code`. */
  readonly spaceStart: number;
  readonly mixedStart: number;
  /** Also the tables of signals. */
  readonly constants: Float64Array;
  /** The operand that holds the values at the end. */
  readonly result: number;
  /** The bytes of all registers. */
  readonly bytes: number;
}

interface Step {
  readonly term: Term;
  readonly opcode: Opcode;
  readonly inputs: readonly Term[];
}

/** An operation, and the one that also adds a value to its result. */
const FUSED_SUMS = [
  [Opcode.squaredDifference, Opcode.squaredDifferenceAdd],
  [Opcode.mul, Opcode.mulAdd],
];

/** One step for each term, except that a step takes in an argument that nothing else uses. That saves passes, not roundings. */
function stepsOf(root: Term): Step[] {
  const terms = subterms(root);
  const uses = new Map<Term, number>();
  for (const { args } of terms) for (const arg of new Set(args)) uses.set(arg, (uses.get(arg) ?? 0) + 1);

  const steps = new Map<Term, Step>();
  const stepOf = (term: Term): Step => {
    const absorb = (inner: Term, opcode: Opcode): readonly Term[] | undefined => {
      const step = steps.get(inner);
      if (step?.opcode !== opcode || inner.depends !== term.depends || uses.get(inner) !== 1) return undefined;
      steps.delete(inner);
      return step.inputs;
    };
    const [a, b] = term.args;
    const difference = term.op === "mul" && a === b && absorb(a, Opcode.sub);
    if (difference) return { term, opcode: Opcode.squaredDifference, inputs: difference };
    for (const [inner, opcode] of term.op === "add" && a !== b ? FUSED_SUMS : []) {
      for (const arg of [a, b]) {
        const inputs = absorb(arg, inner);
        if (inputs) return { term, opcode, inputs: [...inputs, arg === a ? b : a] };
      }
    }
    return { term, opcode: Opcode[term.op], inputs: term.args };
  };
  for (const term of terms) steps.set(term, stepOf(term));
  return [...steps.values()];
}

export function compileProgram(root: Term): Program {
  const steps = stepsOf(root);
  const code: number[] = [];
  const constants: number[] = [];
  const operands = new Map<Term, number>();
  const free: number[] = [];
  let bytes = 0;

  const reserve = (values: number): number => {
    bytes += 8 * values;
    return bytes - 8 * values;
  };
  const emit = (term: Term, opcode: Opcode, destination: number, [a = 0, b = a, c = a]: number[]): void => {
    code.push(opcode, destination & ~UNIFORM, a, b, c);
    operands.set(term, destination);
  };
  const operandOf = (term: Term): number => operands.get(term) as number;
  const tables = new Map<Signal, number>();
  const tableOf = (signal: Signal): number => {
    if (!tables.has(signal)) {
      tables.set(signal, constants.push(signal.times.length) - 1);
      for (const column of [signal.times, signal.values]) for (const entry of column) constants.push(entry);
    }
    return tables.get(signal) as number;
  };

  // A value that a later stage reads keeps its register. Any other gives it up at its last use.
  const hoisted = new Set([root]);
  const lastUse = new Map<Term, Step>();
  for (const step of steps) {
    for (const input of step.inputs) {
      lastUse.set(input, step);
      if (input.depends !== step.term.depends) hoisted.add(input);
    }
  }
  const emitStage = (depends: number): void => {
    for (const step of steps.filter(({ term }) => term.depends === depends)) {
      const { term, opcode, inputs } = step;
      for (const input of new Set(inputs))
        if (lastUse.get(input) === step && !hoisted.has(input)) free.push(operandOf(input));
      if (term.op === "constant") emit(term, opcode, reserve(GROUP) | UNIFORM, [constants.push(term.value) - 1]);
      else {
        const sources = term.op === "variable" ? [term.value] : inputs.map(operandOf);
        if (term.signal) sources.push(tableOf(term.signal));
        emit(term, opcode, free.pop() ?? reserve(TILE), sources);
      }
    }
  };

  emitStage(0);
  emitStage(TIME);
  const spaceStart = code.length;
  emitStage(SPACE);
  const mixedStart = code.length;
  for (const term of hoisted) {
    if (term.depends === TIME) emit(term, Opcode.broadcast, reserve(GROUP) | UNIFORM, [operandOf(term)]);
  }
  emitStage(BOTH);
  return {
    code: Int32Array.from(code),
    spaceStart,
    mixedStart,
    constants: Float64Array.from(constants),
    result: operandOf(root),
    bytes,
  };
}
