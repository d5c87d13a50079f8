import { complex, type Field, type Operator, transpose } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { type GreensFunction, greenOf, isBuiltIn, waveOf } from "../green/green";
import { type AssemblyOptions, boundaryOperators, type Combination, checkCombination } from "../operators/assemble";
import { type FunctionSpace, sameSpaces } from "../spaces/function-space";
import { embed } from "../spaces/pairing";
import { chain, type Form, Leaf } from "./forms";

const reversals = new WeakMap<GreensFunction, GreensFunction>();

/** G(y, x). It is the same object each time, so that transposes share a pass. */
function reversed(green: GreensFunction): GreensFunction {
  if (isBuiltIn(green)) return green;
  const other: GreensFunction = reversals.get(green) ?? {
    field: green.field,
    wavenumber: green.wavenumber,
    evaluate: (x, y, { value, gradientX, gradientY }) =>
      green.evaluate(y, x, { value, gradientX: gradientY, gradientY: gradientX }),
  };
  reversals.set(green, other).set(other, green);
  return other;
}

function checkedField(
  test: FunctionSpace,
  trial: FunctionSpace,
  combination: Combination,
  green: GreensFunction,
): Field {
  using scope = new Scope();
  return checkCombination(embed(test, trial, scope), combination, green);
}

/** A combination of layer operators between two spaces. */
export class Integral extends Leaf {
  private readonly green: GreensFunction;

  constructor(
    private readonly test: FunctionSpace,
    private readonly trial: FunctionSpace,
    private readonly combination: Combination,
    private readonly options: AssemblyOptions,
  ) {
    const green = greenOf(options);
    super(test.size, trial.size, checkedField(test, trial, combination, green));
    this.green = green;
  }

  /** Assembles what the forms still lack, in one pass for each equation and pair of spaces. */
  static assemble(forms: readonly Form[], solveTolerance?: number): void {
    let waiting = [...new Set(forms.flatMap(({ leaves }) => leaves))].filter(
      (leaf): leaf is Integral => leaf instanceof Integral && !leaf.isBuilt,
    );
    while (waiting.length > 0) {
      const [first] = waiting;
      const group = waiting.filter((leaf) => leaf.sharesPassWith(first));
      using scope = new Scope();
      const { test, trial } = embed(first.test, first.trial, scope);
      const pair = { test, trial: sameSpaces(test, trial) ? test : trial };
      const matrices = boundaryOperators(
        pair,
        group.map(({ combination }) => combination),
        { solveTolerance, ...first.options },
      );
      for (const [i, leaf] of group.entries()) leaf.adopt(matrices[i]);
      waiting = waiting.filter((leaf) => !leaf.isBuilt);
    }
  }

  protected build(): Operator {
    Integral.assemble([this]);
    return this.built as Operator;
  }

  protected transposed(): Leaf {
    const { doubleLayer = 0, adjointDoubleLayer = 0 } = this.combination;
    const green = reversed(this.green);
    if (
      green === this.green &&
      complex.abs(complex.sub(doubleLayer, adjointDoubleLayer)) === 0 &&
      sameSpaces(this.test, this.trial)
    )
      return this;
    const combination = { ...this.combination, doubleLayer: adjointDoubleLayer, adjointDoubleLayer: doubleLayer };
    return new Integral(this.trial, this.test, combination, { ...this.options, green, wavenumber: undefined });
  }

  private sharesPassWith(other: Integral): boolean {
    const settings = ({ options, green }: Integral): string =>
      JSON.stringify({ ...options, green: undefined, wavenumber: undefined, wave: waveOf(green) });
    return (
      (this.green === other.green || (isBuiltIn(this.green) && isBuiltIn(other.green))) &&
      settings(this) === settings(other) &&
      sameSpaces([this.test, this.trial], [other.test, other.trial])
    );
  }

  private adopt(matrix: Operator): void {
    const { scope } = this;
    const { intoTest, intoTrial } = embed(this.test, this.trial, scope);
    const factors = [intoTest && scope.own(transpose(intoTest)), scope.own(matrix), intoTrial];
    this.built = chain(factors.filter((factor) => factor !== undefined));
  }
}
