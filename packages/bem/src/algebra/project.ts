import { type Space, simplexRule, tabulate } from "@proj/fem";
import { image, type Scalar, transpose, type Vectors, zeros } from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";
import { type FunctionSpace, parentOf, Subspace } from "../spaces/function-space";
import { requireSurface } from "../surface/spaces";
import { inverseMassOf, once } from "./mass";
import { SurfaceFunction } from "./surface-function";

/** The value at a point with this unit normal, in this triangle of the mesh. The two arrays are used again. */
export type SurfaceData = (position: Float64Array, normal: Float64Array, cell: number) => Scalar;

export interface ProjectOptions {
  /** The functions against which the result has the integrals of the data. The default is the space itself. */
  readonly dual?: FunctionSpace;
  /** Of the quadrature. The default is twice the degree of the functions and the geometry, plus 3. */
  readonly degree?: number;
}

/** The integrals of each datum against the functions of a space. `share` of its cells make one of the user's mesh. */
function loadsOf(space: Space, data: readonly SurfaceData[], degree: number, share: number): Vectors {
  const { mesh, element, geometry, cellDofs } = space;
  const rule = simplexRule(2, degree);
  const [{ values }, shapes] = [element, geometry.element].map((each) => tabulate(each, rule));
  const n = geometry.element.size;
  const lanes = data.length;
  const loads = zeros({ rows: space.size, lanes, field: "complex" });
  const [x, u, v, normal] = [0, 1, 2, 3].map(() => new Float64Array(3));
  let isComplex = false;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    for (let q = 0; q < rule.count; q++) {
      for (let c = 0; c < 3; c++) {
        const base = geometry.nodes[3 * geometry.cellNodes[cell * n] + c];
        x[c] = u[c] = v[c] = 0;
        for (let k = 1; k < n; k++) {
          const node = geometry.nodes[3 * geometry.cellNodes[cell * n + k] + c] - base;
          x[c] += node * shapes.values[q * n + k];
          u[c] += node * shapes.derivatives[2 * q * n + k];
          v[c] += node * shapes.derivatives[(2 * q + 1) * n + k];
        }
        x[c] += base;
      }
      for (let c = 0; c < 3; c++) normal[c] = u[(c + 1) % 3] * v[(c + 2) % 3] - u[(c + 2) % 3] * v[(c + 1) % 3];
      const area = Math.hypot(normal[0], normal[1], normal[2]);
      for (let c = 0; c < 3; c++) normal[c] /= area;
      for (let lane = 0; lane < lanes; lane++) {
        const value = data[lane](x, normal, Math.floor(cell / share));
        const re = typeof value === "number" ? value : value?.[0];
        const im = typeof value === "number" ? 0 : value?.[1];
        if (!Number.isFinite(re + im))
          throw new InputError(`The data is ${value} at [${x.join(", ")}].`, "Return a finite number, or [re, im].");
        isComplex ||= typeof value !== "number";
        for (let i = 0; i < element.size; i++) {
          const weight = area * rule.weights[q] * values[q * element.size + i];
          const to = 2 * lanes * cellDofs[cell * element.size + i] + lane;
          loads.data[to] += weight * re;
          loads.data[to + lanes] += weight * im;
        }
      }
    }
  }
  return isComplex ? loads : { ...loads, field: "real", data: loads.data.filter((_, k) => k % (2 * lanes) < lanes) };
}

/** The L2 projection of data onto a space. A list of data gives one lane for each. */
export function project(
  space: FunctionSpace,
  data: SurfaceData | readonly SurfaceData[],
  { dual = space, degree }: ProjectOptions = {},
): SurfaceFunction {
  using scope = new Scope();
  const parent = parentOf(dual);
  requireSurface(parent);
  const list = [data].flat();
  if (list.length === 0 || list.some((each) => typeof each !== "function"))
    throw new InputError(
      "There is no data to project.",
      "Give a function of the position and the normal, or a list of them.",
    );
  const natural = 2 * Math.max(parent.element.degree, parent.geometry.element.degree) + 3;
  const loads = loadsOf(parent, list, degree ?? natural, dual instanceof Subspace ? dual.subdivision : 1);
  const integrals = dual instanceof Subspace ? image(scope.own(transpose(dual.embedding)), loads) : loads;
  return new SurfaceFunction(
    space,
    once(inverseMassOf(dual, space), (inverse) => image(inverse, integrals)),
  );
}
