// Turns a term into instructions for the register machine.
import { GROUP, Opcode, TILE, UNIFORM } from "../../kernels/lib/machine";
import { BOTH, SPACE, subterms, type Term, TIME } from "./graph";

/** Instructions in three stages: once for a tile of times, once for a tile of points, and once for each time and tile. */
export interface Program {
  readonly code: Int32Array;
  /** Where the second and the third stage start in `code`. */
  readonly spaceStart: number;
  readonly mixedStart: number;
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

/** One step for each term, except that a sum takes in a product that nothing else uses. That saves passes, not roundings. */
function stepsOf(root: Term): Step[] {
  const terms = subterms(root);
  const uses = new Map<Term, number>();
  for (const { args } of terms) for (const arg of new Set(args)) uses.set(arg, (uses.get(arg) ?? 0) + 1);

  const absorbed = new Set<Term>();
  const steps = terms.map((term): Step => {
    const fits = (inner: Term, op: string): boolean =>
      inner.op === op && inner.depends === term.depends && uses.get(inner) === 1;
    const product = term.op === "add" && term.args[0] !== term.args[1] && term.args.find((arg) => fits(arg, "mul"));
    if (!product) return { term, opcode: Opcode[term.op], inputs: term.args };
    const addend = term.args[term.args[0] === product ? 1 : 0];
    const [a, b] = product.args;
    absorbed.add(product);
    if (a !== b || !fits(a, "sub")) return { term, opcode: Opcode.mulAdd, inputs: [a, b, addend] };
    absorbed.add(a);
    return { term, opcode: Opcode.squaredDistance, inputs: [...a.args, addend] };
  });
  return steps.filter(({ term }) => !absorbed.has(term));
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
      else
        emit(term, opcode, free.pop() ?? reserve(TILE), term.op === "variable" ? [term.value] : inputs.map(operandOf));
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
