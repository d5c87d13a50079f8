import {
  burtonMiller,
  calderonPreconditioner,
  calderonProjector,
  doubleLayer,
  hypersingular,
  layerOperators,
  potential,
  project,
  singleLayer,
  solve,
  withoutRim,
} from "@proj/bem";
import { lagrange } from "@proj/fem";
import { createMesh, type Mesh, refine, scale, translate } from "@proj/mesh";
import { expect, onTestFinished, test } from "vitest";
import { ball, joined } from "./surfaces";

const STATIC = { wavenumber: 0 };
const sphere = ball(2);
const surface = (vertices: ArrayLike<number>, cells: ArrayLike<number>): Mesh =>
  createMesh({ dimension: 2, spaceDimension: 3, vertices, cells });
const turned = ({ vertices, cells }: Mesh, which: (cell: number) => boolean = () => true): Mesh =>
  surface(
    vertices,
    cells.map((vertex, i) => (which(Math.floor(i / 3)) ? cells[i + 2 - 2 * (i % 3)] : vertex)),
  );
function hats(mesh: Mesh) {
  const space = lagrange(mesh);
  onTestFinished(() => space.dispose());
  return space;
}

test("triangles that face both ways have a single layer, and no other", () => {
  const mixed = hats(turned(sphere, (cell) => cell === 7));
  const [expected, found] = [hats(sphere), mixed].map((space) => {
    using V = singleLayer(space, STATIC);
    const one = project(space, () => 1);
    return solve(V, one).solution.dot(one)[0][0];
  });
  expect(found / expected).toBeCloseTo(1, 4);
  for (const make of [doubleLayer, hypersingular, layerOperators, burtonMiller])
    expect(() => make(mixed, STATIC)).toThrow(/face opposite sides/);
  expect(() => potential({ double: project(mixed, () => 1) }, STATIC)).toThrow(/face opposite sides/);
});

test("Burton and Miller's equation refuses a body that is inside out, but not a cavity", () => {
  const hollow = turned(scale(sphere, 0.5));
  for (const mesh of [hollow, joined(sphere, translate(hollow, [3, 0, 0]))])
    expect(() => burtonMiller(hats(mesh), STATIC)).toThrow(/point into it/);
  expect(() => burtonMiller(hats(joined(sphere, hollow)), STATIC)).not.toThrow();
});

test("rims and branches are refused where an identity would lose a term to them", () => {
  const corners = [0, 0, 0, 0, 0, 1, 1, 0, 0, -1, 0, 0, 0, 1, 0];
  const screen = hats(refine(surface(corners.slice(0, 9), [0, 1, 2]), 2));
  expect(() => hypersingular(screen, STATIC)).toThrow(/withoutRim/);
  expect(() => burtonMiller(screen, STATIC)).toThrow(/closed surfaces/);
  expect(() => calderonProjector(screen, "interior", STATIC)).toThrow(/closed surfaces/);
  expect(() => calderonPreconditioner(screen, "singleLayer").dispose()).not.toThrow();
  using fins = withoutRim(hats(refine(surface(corners, [0, 1, 2, 0, 1, 3, 0, 1, 4]), 2)));
  expect(() => hypersingular(fins, STATIC)).toThrow(/branches/);
});
