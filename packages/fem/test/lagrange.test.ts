import {
  boundaryDofs,
  dofCoordinates,
  evaluate,
  interpolate,
  lagrange,
  locateIn,
  prolongationFrom,
  prolongations,
  trace,
} from "@proj/fem";
import { image, vectors } from "@proj/linalg";
import { findBoundary } from "@proj/mesh";
import { describe, expect, test } from "vitest";
import { expectClose, noise, shuffled, unitBox } from "./support";

describe.each([2, 3, 4, 5])("degree %i", (degree) => {
  const polynomial = (x: number, y: number, z: number): number => (0.3 + x - 2 * y + 0.7 * z) ** degree;

  test.each([2, 3])("holds its polynomials and the linear functions on a shuffled mesh in %iD", (d) => {
    const mesh = shuffled(unitBox(d, 2));
    using space = lagrange(mesh, { degree });
    expect(space.size).toBe((2 * degree + 1) ** d);
    expect(boundaryDofs(space).length).toBe(space.size - (2 * degree - 1) ** d);
    expect(dofCoordinates(space).subarray(0, mesh.vertices.length)).toEqual(mesh.vertices);
    const x = noise(100 * d).map(Math.abs);
    const { values } = evaluate(space, vectors(interpolate(space, polynomial)), locateIn(space, x));
    expectClose(
      values.data,
      values.data.map((_, p) => polynomial(x[d * p], x[d * p + 1], d === 3 ? x[d * p + 2] : 0)),
    );
    const linear = (x: number, y: number, z: number): number => 1 + x - 3 * y + 2 * z;
    const coarse = vectors(interpolate(lagrange(mesh), linear));
    expectClose(image(prolongations(space)[0], coarse).data, interpolate(space, linear));
    const square = (x: number, y: number, z: number): number => linear(x, y, z) ** 2;
    const quadratic = vectors(interpolate(lagrange(mesh, { degree: 2 }), square));
    expectClose(image(prolongationFrom(2, space), quadratic).data, interpolate(space, square));
  });

  test("restricts to the surface and to a named boundary", () => {
    using space = lagrange(shuffled(unitBox(3, 2)), { degree });
    using surface = trace(space);
    const restricted = image(surface.restriction, vectors(interpolate(space, polynomial)));
    expectClose(restricted.data, interpolate(surface.space, polynomial));
    using ordered = lagrange(unitBox(3, 2), { degree });
    const y = interpolate(ordered, (_, y) => y);
    const top = Int32Array.from(y.keys()).filter((dof) => y[dof] > 1 - 1e-12);
    expect(boundaryDofs(ordered, findBoundary(ordered.mesh, "ymax").facets)).toEqual(top);
  });
});
