import { assemble, forms, interiorDofs, interpolate, lagrange, lumpedMass, trace } from "@proj/fem";
import { cg, image, submatrix, vectors } from "@proj/linalg";
import { curve, curvedMeasures, disk, type Mesh, refine, sphere } from "@proj/mesh";
import { describe, expect, test } from "vitest";
import { dot } from "./support";

/** The L2 error at the nodes for -Lap u = f with u = cos(pi r^2 / 2), and the least eigenvalue by inverse iteration. */
function solve(mesh: Mesh, degree: number): { error: number; eigenvalue: number } {
  using space = lagrange(curve(mesh, degree), { degree });
  const inside = interiorDofs(space);
  const [K, M] = assemble(space, [forms.stiffness(), forms.mass()]);
  const [A, B] = [submatrix(K, inside), submatrix(M, inside)];
  const radial = (f: (t: number) => number): Float64Array =>
    interpolate(space, (x, y, z) => f((Math.PI * (x * x + y * y + z * z)) / 2));
  const exact = radial(Math.cos);
  const loads = image(M, vectors(radial((t) => Math.PI * (mesh.dimension * Math.sin(t) + 2 * t * Math.cos(t))))).data;
  let u = cg(A, vectors(Float64Array.from(inside, (dof) => loads[dof])), { tolerance: 1e-11 }).solution;
  const error = vectors(Float64Array.from(inside, (dof, i) => u.data[i] - exact[dof]));
  for (let step = 0; step < 9; step++) u = cg(A, image(B, u), { tolerance: 1e-8 }).solution;
  return {
    error: Math.sqrt(dot(error.data, image(B, error).data)),
    eigenvalue: dot(u.data, image(A, u).data) / dot(u.data, image(B, u).data),
  };
}

describe.each<[string, Mesh, number]>([
  ["disk", disk({ radii: [1], cells: 8 }), 2.404825557695773 ** 2],
  ["ball", sphere({ radii: [0.5, 1], size: 0.7 }), Math.PI ** 2],
])("on a curved %s", (_, mesh, eigenvalue) => {
  test.each([2, 3, 4])("Poisson's equation and the least eigenvalue converge at the rates of degree %i", (p) => {
    const [coarse, fine] = [mesh, refine(mesh)].map((each) => solve(each, p));
    expect(Math.log2(coarse.error / fine.error)).toBeGreaterThan(p + 0.7);
    // The eigenvalue follows the volume, whose error is of the next even order above p + 1/2.
    const rate = Math.log2(Math.abs((coarse.eigenvalue - eigenvalue) / (fine.eigenvalue - eigenvalue)));
    expect(rate).toBeGreaterThan(2 * Math.floor(p / 2) + 1.4);
  });
});

test("the space and its trace integrate over the curved cells", () => {
  const mesh = curve(sphere({ radii: [1], size: 0.6 }), 4);
  using space = lagrange(mesh, { degree: 4 });
  using surface = trace(space);
  const total = (values: Float64Array): number => values.reduce((sum, x) => sum + x);
  expect(total(lumpedMass(space))).toBeCloseTo(total(curvedMeasures(mesh)), 8);
  expect(total(lumpedMass(surface.space)) / (4 * Math.PI)).toBeCloseTo(1, 4);
});
