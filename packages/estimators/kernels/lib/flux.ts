// Lowest-order Raviart-Thomas fluxes, stored as one total flux for each facet, so that they are in H(div) by construction.
import { at, get, increase, set } from "../../../runtime/kernels/lib/memory";
import { mulAdd, mulSub, zero } from "../../../runtime/kernels/lib/simd";
import { ENTERING, FIXED, LEAVING } from "../../src/residual/passes";
import { addPair, coupling, loadCell, momentOf, qAlong, stride, volume } from "./cell";

export let facetOf: usize = 0;
export let behind: usize = 0;
export let flux: usize = 0;
export let starStart: usize = 0;
export let starSlots: usize = 0;
let boundaryVertices: usize = 0;
let boundaryLoads: usize = 0;

export function describeFacets(
  facets: usize,
  neighbours: usize,
  fluxes: usize,
  start: usize,
  slots: usize,
  corners: usize,
  loads: usize,
): void {
  facetOf = facets;
  behind = neighbours;
  flux = fluxes;
  starStart = start;
  starSlots = slots;
  boundaryVertices = corners;
  boundaryLoads = loads;
}

// @inline
export function fluxRow(slot: i32): usize {
  return flux + (get<i32>(facetOf, slot) as usize) * stride;
}

// @inline
function boundaryRow(d: i32, facet: i32, corner: i32): usize {
  return boundaryLoads + ((d * facet + corner) as usize) * stride;
}

/** Adds each cell's share of the mean normal component of q. Cells that a flux leaves go first, then the others. */
// @inline
export function average(d: i32, begin: i32, end: i32, entering: bool): void {
  for (let cell = begin; cell < end; cell++) {
    loadCell(d, cell);
    for (let j = 0; j <= d; j++) {
      const kind = get<i32>(behind, (d + 1) * cell + j);
      if (entering !== (kind === ENTERING)) continue;
      const factor = f64x2.splat(-d * volume * (kind === FIXED ? 1 : kind === LEAVING ? 0.5 : -0.5));
      const row = fluxRow((d + 1) * cell + j);
      for (let c: usize = 0; c < stride; c += 16) {
        if (kind < 0) addPair(row + c, f64x2.mul(factor, qAlong(d, j, c)));
        else for (let corner = 0; corner < d; corner++) addPair(row + c, v128.load(boundaryRow(d, kind, corner) + c));
      }
    }
  }
}

/** Solves a symmetric semidefinite system whose right-hand sides follow each row. An unknown with no pivot is 0. */
function solveRows(n: i32, pitch: usize, rows: usize, diagonal: usize): void {
  const sides = pitch - stride;
  for (let i = 0; i < n; i++) {
    const row = rows + i * pitch;
    const pivot = get<f64>(row, i);
    const inverse = pivot > 1e-12 * get<f64>(diagonal, i) ? 1 / pivot : 0;
    set<f64>(diagonal, i, inverse);
    for (let j = i + 1; j < n; j++) {
      const factor = get<f64>(row, j) * inverse;
      if (factor === 0) continue;
      const target = rows + j * pitch;
      const multiple = f64x2.splat(factor);
      for (let c = (8 * (j & ~1)) as usize; c < pitch; c += 16)
        v128.store(target + c, mulSub<f64>(multiple, v128.load(row + c), v128.load(target + c)));
    }
  }
  for (let i = n - 1; i >= 0; i--) {
    const solution = rows + i * pitch + sides;
    const inverse = f64x2.splat(get<f64>(diagonal, i));
    for (let c: usize = 0; c < stride; c += 16) v128.store(solution + c, f64x2.mul(inverse, v128.load(solution + c)));
    for (let j = 0; j < i; j++) {
      const factor = get<f64>(rows + j * pitch, i);
      if (factor === 0) continue;
      const target = rows + j * pitch + sides;
      const multiple = f64x2.splat(factor);
      for (let c: usize = 0; c < stride; c += 16)
        v128.store(target + c, mulSub<f64>(multiple, v128.load(solution + c), v128.load(target + c)));
    }
  }
}

/**
 * Adds the flux of one vertex's star (Destuynder and Metivet, 1999; Braess and Schoeberl, 2008): the field nearest to
 * hat * q, with no flux through the facets that lack the vertex, that balances the residual times the hat function on
 * each cell. It is found from a multiplier on each facet, with each cell's own unknowns eliminated in closed form.
 * `load` gets the residual of the hat function, which is what the star cannot balance.
 */
// @inline
export function equilibrateStar(d: i32, vertex: i32, load: usize, work: usize): void {
  const first = get<i32>(starStart, vertex);
  const count = get<i32>(starStart, vertex + 1) - first;
  // The star's facets, and the place among them of each cell's.
  const places = work;
  const facets = at<i32>(places, 4 * count);
  let n = 0;
  for (let k = 0; k < count; k++) {
    const slot = get<i32>(starSlots, first + k);
    for (let j = 0, base = slot - (slot % (d + 1)); j <= d; j++) {
      if (base + j === slot) continue;
      const facet = get<i32>(facetOf, base + j);
      // Cells ascend, so a facet is new unless its flux enters this cell.
      let place = n;
      if (get<i32>(behind, base + j) === ENTERING) while (get<i32>(facets, --place) !== facet);
      else set<i32>(facets, n++, facet);
      set<i32>(places, 4 * k + j, place);
    }
  }

  // For each facet: its row of the system, and how its flux follows from the multipliers of one cell.
  const padded = (8 * ((n + 1) & ~1)) as usize;
  const pitch = padded + stride;
  const diagonal = at<i32>(facets, 4 * count);
  const recipes = diagonal + padded;
  const rows = recipes + 48 * n;
  memory.fill(recipes, 0, n * (48 + pitch));
  for (let c: usize = 0; c < stride; c += 16) v128.store(load + c, zero());
  for (let k = 0; k < count; k++) {
    const slot = get<i32>(starSlots, first + k);
    const a = slot % (d + 1);
    loadCell(d, slot / (d + 1));
    const inverse = 1 / coupling(d, a, a);
    for (let j = 0; j <= d; j++) {
      if (j === a) continue;
      const kind = get<i32>(behind, slot - a + j);
      const place = get<i32>(places, 4 * k + j);
      const row = rows + place * pitch;
      const slant = coupling(d, a, j) * inverse;
      const owns = kind === LEAVING || kind === FIXED;
      for (let l = 0; l <= d; l++) {
        if (l === a || get<i32>(behind, slot - a + l) === FIXED) continue;
        const entry = volume * (coupling(d, j, l) - slant * coupling(d, a, l));
        const column = get<i32>(places, 4 * k + l);
        if (kind !== FIXED) increase<f64>(row, column, entry);
        if (!owns) continue;
        set<f64>(recipes + 48 * place, l, entry);
        set<i32>(recipes + 48 * place + 32, l, column);
      }
      let corner = 0;
      if (kind >= 0) while (get<i32>(boundaryVertices, d * kind + corner) !== vertex) corner++;
      const share = f64x2.splat((slant - 1) / (d + 1));
      const out = fluxRow(slot - a + j);
      for (let c: usize = 0; c < stride; c += 16) {
        const unbalanced = mulSub<f64>(f64x2.splat(volume), qAlong(d, j, c), f64x2.mul(share, momentOf(d, a, c)));
        const given = kind >= 0 ? v128.load(boundaryRow(d, kind, corner) + c) : zero();
        const excess = f64x2.sub(given, unbalanced);
        addPair(load + c, excess);
        addPair(row + padded + c, excess);
        if (kind !== ENTERING) addPair(out + c, owns ? unbalanced : given);
      }
    }
  }

  for (let i = 0; i < n; i++) set<f64>(diagonal, i, get<f64>(rows + i * pitch, i));
  solveRows(n, pitch, rows, diagonal);
  for (let i = 0; i < n; i++) {
    const out = flux + (get<i32>(facets, i) as usize) * stride;
    for (let l = 0; l <= d; l++) {
      const entry = get<f64>(recipes + 48 * i, l);
      if (entry === 0) continue;
      const multiplier = rows + get<i32>(recipes + 48 * i + 32, l) * pitch + padded;
      for (let c: usize = 0; c < stride; c += 16)
        v128.store(out + c, mulAdd<f64>(f64x2.splat(entry), v128.load(multiplier + c), v128.load(out + c)));
    }
  }
}
