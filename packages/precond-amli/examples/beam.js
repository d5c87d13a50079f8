// Plane strain by discontinuous Galerkin and AMLI: a steel beam in pure bending, against the closed form.
// It is held on the left, free above and below, and pulled on the right in proportion to the height y.
import { discontinuous, l2Error, lameParameters, planeStrain, vectorSpace } from "@proj/fem";
import { boundaryMask, grid } from "@proj/mesh";
import { amli, discontinuousSplitting } from "@proj/precond-amli";

const steel = { young: 210e9, poisson: 0.3 };
const [length, height, stressSlope] = [0.2, 0.1, 2e9]; // m, m, Pa/m

const curvature = (stressSlope * (1 - steel.poisson ** 2)) / steel.young;
const narrowing = steel.poisson / (1 - steel.poisson);
const exact = (x, y) => [curvature * x * y, (-curvature * (x * x + narrowing * y * y)) / 2];

function bend(cells) {
  const mesh = grid({ min: [0, -height / 2], max: [length, height / 2], cells: [2 * cells, cells] });
  const scalar = discontinuous(mesh);
  const space = vectorSpace(scalar);
  const beam = planeStrain(space, { ...lameParameters(steel), fixed: boundaryMask(mesh, ["xmin"]) });
  const pulled = boundaryMask(mesh, ["xmax"]);
  const loads = beam.loads({ value: exact, flux: (_x, y, _z, face) => [pulled[face] * stressSlope * y, 0] });

  const A = beam.matrix();
  const B = amli(A, { splitting: discontinuousSplitting(beam) });
  const { solution, report } = B.solve(loads);

  const error = l2Error(space, solution.data, exact) / l2Error(space, solution.data);
  for (const each of [B, A, beam, space, scalar]) each.dispose();
  return { unknowns: loads.length, steps: report.iterations, error };
}

const runs = [5, 10, 20].map(bend);
console.table(runs);
if (runs[2].error > runs[0].error / 15) throw new Error("The error should fall with the square of the cell size.");
if (runs[2].steps > runs[0].steps + 4) throw new Error("The steps should stay level.");
