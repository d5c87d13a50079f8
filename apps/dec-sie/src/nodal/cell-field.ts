import { CellQuadrature, dofCoordinates, type QuadratureRule } from "@proj/fem";
import type { Vectors } from "@proj/linalg";
import { type Mesh, referenceNodes } from "@proj/mesh";
import { dissipate } from "../generated/fields";
import { lawOn, samplePermittivity } from "../media/permittivity";
import { Discretization } from "../potentials/discretization";
import type { Scene } from "../potentials/scene";
import type { CellField } from "../results/solution";
import { cross, inner } from "../vector";
import type { PlacedSources } from "./placement";
import { fieldInCells } from "./total-field";

const POINTS_AT_ONCE = 32768;
// biome-ignore format: the orders in which a path may cross a cube
const PATHS = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

/** Freudenthal's cut of a cell into degree^3 equal ones between its nodes, and their centroids as a rule. */
function pieces(degree: number): { corners: number[][]; rule: QuadratureRule } {
  const nodes = referenceNodes(3, degree).map((node) => node.slice(1));
  const sums = nodes.map(([a, b, c]) => [a + b + c, b + c, c]);
  const corners = sums
    .flatMap((start) =>
      PATHS.map((path) =>
        [0, 1, 2, 3].map((steps) =>
          sums.findIndex((node) => node.every((x, axis) => x === start[axis] + Number(path.indexOf(axis) < steps))),
        ),
      ),
    )
    .filter((piece) => !piece.includes(-1))
    .map(([a, b, c, d]) => {
      const [u, v, w] = [b, c, d].map((node) => nodes[node].map((x, axis) => x - nodes[a][axis]));
      return inner(cross(u, v), w) > 0 ? [a, b, c, d] : [a, b, d, c];
    });
  const count = corners.length;
  const points = corners.flatMap((piece) =>
    [0, 1, 2].map((axis) => piece.reduce((sum, node) => sum + nodes[node][axis], 0) / (4 * degree)),
  );
  return {
    corners,
    rule: { count, points: Float64Array.from(points), weights: new Float64Array(count).fill(1 / (6 * count)) },
  };
}

/** The total field on straight cells between the nodes, where it is not smeared across interfaces. */
export function cellFieldOf(scene: Scene, order: number, sources: PlacedSources, inside: Vectors): CellField {
  const { body, k, media } = scene;
  using discretization = new Discretization(body, order);
  const { space } = discretization;
  const { cellCount, cellRegion } = space.mesh;
  const { corners, rule } = pieces(order);
  using quadrature = new CellQuadrature(space, rule);
  const count = cellCount * rule.count;
  const [E, H, loss] = [6, 6, 1].map((planes) => new Float64Array(planes * count));
  const step = Math.ceil(POINTS_AT_ONCE / rule.count);
  const reference = corners.flatMap((_, q) => {
    const [a, b, c] = rule.points.subarray(3 * q);
    return [1 - a - b - c, a, b, c];
  });
  for (let begin = 0; begin < cellCount; begin += step) {
    const end = Math.min(cellCount, begin + step);
    const size = (end - begin) * rule.count;
    const planes = new Float64Array(4 * size);
    quadrature.points(begin, end, planes);
    const points = new Float64Array(3 * size).map((_, i) => planes[(i % 3) * size + Math.floor(i / 3)]);
    const part = fieldInCells(space, scene, sources, inside, points, {
      cell: new Int32Array(size).map((_, q) => begin + Math.floor(q / rule.count)),
      barycentric: new Float64Array(4 * size).map((_, i) => reference[i % reference.length]),
    });
    for (let plane = 0; plane < 6; plane++) {
      E.set(part.E.subarray(plane * size, (plane + 1) * size), plane * count + begin * rule.count);
      H.set(part.H.subarray(plane * size, (plane + 1) * size), plane * count + begin * rule.count);
    }
  }
  const [range, law] = lawOn(samplePermittivity(body, media, space, rule), 0, cellCount, rule.count);
  dissipate(range, { ...law, E, out: loss });

  const local = corners.flat();
  const mesh: Mesh = {
    ...body.original,
    curved: undefined,
    vertexCount: space.size,
    cellCount: count,
    vertices: dofCoordinates(space).map((x, i) => body.centre[i % 3] + body.radius * x),
    cells: new Int32Array(4 * count).map(
      (_, i) => space.cellDofs[Math.floor(i / local.length) * space.element.size + local[i % local.length]],
    ),
    cellRegion: new Int32Array(count).map((_, i) => cellRegion[Math.floor(i / rule.count)]),
  };
  return { mesh, count, E, H, loss: loss.map((each) => k * each) };
}
