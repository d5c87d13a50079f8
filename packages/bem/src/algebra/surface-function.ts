import {
  type Complex,
  combine,
  complex,
  copyLanes,
  dots,
  type Field,
  image,
  requireShape,
  rowRange,
  type Scalar,
  type Vectors,
  widthOf,
  zeros,
} from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { dimensionOf, offsetsOf, partsOf, requireSame, type Spaces } from "../spaces/function-space";
import { massOf, once } from "./mass";

/** The same vectors, made complex if one of the fields is. */
export function promote(x: Vectors, ...fields: Field[]): Vectors {
  if (x.field === "complex" || !fields.includes("complex")) return x;
  const wide = zeros({ ...x, field: "complex" });
  copyLanes(
    x,
    wide,
    Array.from({ length: x.lanes }, (_, lane) => ({ from: lane, to: lane })),
  );
  return wide;
}

/** One function for each lane of its coefficients. It holds nothing that needs disposing of. */
export class SurfaceFunction {
  constructor(
    readonly space: Spaces,
    readonly coefficients: Vectors,
  ) {
    requireShape(coefficients, { ...coefficients, rows: dimensionOf(space) });
  }

  /** The function in each block. */
  get parts(): SurfaceFunction[] {
    const offsets = offsetsOf(partsOf(this.space));
    return partsOf(this.space).map(
      (part, i) => new SurfaceFunction(part, rowRange(this.coefficients, offsets[i], offsets[i + 1])),
    );
  }

  plus(other: SurfaceFunction, factor: Scalar = 1): SurfaceFunction {
    requireSame(
      this.space,
      other.space,
      "Functions in different spaces cannot be added",
      "Apply `identity({ domain, range })` to one.",
    );
    const added = other.times(factor).coefficients;
    const sum = promote(added, this.coefficients.field);
    combine(1, promote(this.coefficients, sum.field), 1, sum);
    return new SurfaceFunction(this.space, sum);
  }

  minus(other: SurfaceFunction): SurfaceFunction {
    return this.plus(other, -1);
  }

  times(factor: Scalar): SurfaceFunction {
    const [re, im] = complex.of(factor);
    const x = promote(this.coefficients, im === 0 ? "real" : "complex");
    const result = zeros(x);
    combine(im === 0 ? re : Array(x.lanes).fill(factor), x, 0, result);
    return new SurfaceFunction(this.space, result);
  }

  /** The integrals against the functions of a space. */
  projections(dual: Spaces = this.space): Vectors {
    return once(massOf(dual, this.space), (M) => image(M, this.coefficients));
  }

  /** For each lane, the integral of the product with another function, without conjugation. */
  dot(other: SurfaceFunction): Complex[] {
    const loads = promote(this.projections(other.space), other.coefficients.field);
    return dots(promote(other.coefficients, loads.field), loads, { conjugate: false });
  }

  /** The L2 norm of each lane. */
  norm(): number[] {
    return dots(this.coefficients, this.projections()).map(([square]) => Math.sqrt(square));
  }
}

export function surfaceFunction(space: Spaces, coefficients: Vectors): SurfaceFunction {
  return new SurfaceFunction(space, coefficients);
}

/** Functions as the blocks of one. */
export function stack(functions: readonly SurfaceFunction[]): SurfaceFunction {
  if (functions.length === 0) throw new InputError("There is nothing to stack.", "Give at least one function.");
  const parts = functions.map((f) =>
    promote(f.coefficients, ...functions.map(({ coefficients }) => coefficients.field)),
  );
  const space = functions.flatMap((f) => partsOf(f.space));
  const all = zeros({ ...parts[0], rows: dimensionOf(space) });
  let row = 0;
  for (const part of parts) {
    requireShape(part, { ...all, rows: part.rows });
    all.data.set(part.data, row * widthOf(all));
    row += part.rows;
  }
  return new SurfaceFunction(space, all);
}
