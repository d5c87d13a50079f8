// Problems and plain loops that the tests of the solvers share.
import { lagrange, mass, stiffness } from "@proj/fem";
import { image, Pencil, zeros } from "@proj/linalg";
import { boundaryFacets, box } from "@proj/mesh";
import { angularFrequencies, periodicDiffusion } from "@proj/multiharmonic";

export const unitBox = (dimension, cells) =>
  box({ min: Array(dimension).fill(0), max: Array(dimension).fill(1), cells });

function centres({ vertices, dimension }, corners, size) {
  return Array.from({ length: corners.length / size }, (_, i) =>
    Array.from({ length: dimension }, (_, axis) =>
      corners.subarray(i * size, (i + 1) * size).reduce((sum, v) => sum + vertices[v * dimension + axis] / size, 0),
    ),
  );
}

export const byCell = (mesh, f) => Float64Array.from(centres(mesh, mesh.cells, mesh.dimension + 1), (x) => f(...x));
export const cellsWhere = (mesh, f) => Uint8Array.from(byCell(mesh, f));

/** `kind` gives "fixed" or a transfer for the centre of each facet. */
export function conditions(mesh, kind) {
  const kinds = centres(mesh, boundaryFacets(mesh).vertices, mesh.dimension).map((x) => kind(...x));
  return {
    fixed: Uint8Array.from(kinds, (each) => each === "fixed"),
    transfer: Float64Array.from(kinds, (each) => (each === "fixed" ? 0 : each)),
  };
}

/** The amplitudes f(k, x, y, z) = [cosine, sine] at the vertices. */
export function nodal({ space: { mesh }, spectrum }, f) {
  const [lanes, d] = [spectrum.harmonics + 1, mesh.dimension];
  const out = zeros({ rows: mesh.vertexCount, lanes, field: "complex" });
  for (let row = 0; row < out.rows; row++) {
    for (let k = 0; k < lanes; k++) {
      const [cosine, sine] = f(k, ...mesh.vertices.subarray(d * row, d * row + d));
      out.data[2 * lanes * row + k] = cosine;
      out.data[2 * lanes * row + lanes + k] = k === 0 ? 0 : sine;
    }
  }
  return out;
}

export const mapped = (x, f) => ({ ...x, data: x.data.map(f) });
export const sum = (...terms) =>
  mapped(terms[0][1], (_, i) => terms.reduce((total, [factor, x]) => total + factor * x.data[i], 0));
export const largest = (x) => x.data.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const distance = (x, exact) => largest(sum([1, x], [-1, exact])) / largest(exact);
export const rowOf = (x, i) => Math.floor(i / (2 * x.lanes));

export function onFree(system, x, wanted = true) {
  const free = new Set(system.free);
  return mapped(x, (value, i) => (free.has(rowOf(x, i)) === wanted ? value : 0));
}

/** The sum over the rows of the mean. */
export const meanTotal = (x) => x.data.reduce((total, value, i) => total + (i % (2 * x.lanes) ? 0 : value), 0);

/** The integral over one period of x^T y. */
export const overPeriod = ({ spectrum }, x, y) =>
  x.data.reduce((total, value, i) => total + value * y.data[i] * spectrum.period * (i % x.lanes ? 0.5 : 1), 0);

/** A y, or with sign -1 the adjoint. */
export function applied(system, y, sign = 1) {
  const shifts = angularFrequencies(system.spectrum).map((w) => [0, -sign * w]);
  using capacity = mass(system.space, system.diffusion.capacity);
  return image(new Pencil(system.fullStiffness, capacity, shifts), y);
}

export function matricesOf({ space }, { observe = {}, control = {} }) {
  const weights = (cells) => cells && Float64Array.from(cells);
  return {
    O: (observe.quantity === "gradient" ? stiffness : mass)(space, weights(observe.cells)),
    G: mass(space, weights(control.cells)),
  };
}

/** The problem of tracking the function with these nodal amplitudes. */
export function tracking(system, wanted, rest) {
  const loads = image(matricesOf(system, rest).O, wanted);
  return { target: { loads, squaredNorm: overPeriod(system, wanted, loads) }, ...rest };
}

export const rough = (k, x, y) => [
  Number(x > 0.4) + Math.sin(5 * x * y + k) / (1 + k),
  Math.cos(3 * y + k * x) / (1 + k),
];

export function systemOn(mesh, options = {}) {
  return periodicDiffusion(lagrange(mesh), { period: 1, harmonics: 2, capacity: 1, diffusivity: 1, ...options });
}
