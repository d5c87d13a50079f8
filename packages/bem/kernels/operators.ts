// Galerkin matrices, tile by tile. A tile is the interaction of two patches of panels, among the patches' own nodes.
import { at, get, type In, increase, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { ENTRY } from "../src/layout";
import { column } from "./lib/batch";
import { DISTANT_COLUMNS } from "./lib/distant";
import { useWavenumber } from "./lib/green";
import { usePairRules } from "./lib/pair";
import { size, useSurface, useTrialBasis } from "./lib/surface";
import { addPairs, combination, placeTrials, useTiles } from "./lib/tile";

/** Writes one combination of the operators in a tile, and that in its mirror image. */
function combineTile(
  tile: usize,
  height: i32,
  width: i32,
  factors: usize,
  slots: i32,
  ranks: usize,
  direct: usize,
  mirrored: usize,
): void {
  for (let i = 0; i < height; i++) {
    for (let j = 0; j < width; j++) {
      const entry = tile + (((i * width + j) * ENTRY) as usize);
      v128.store(at<v128>(direct, i * slots + j), combination(entry, factors, false));
      v128.store(at<v128>(mirrored, get<i32>(ranks, j) * height + i), combination(entry, factors, true));
    }
  }
}

/**
 * The tiles of `patch` with itself and the patches before it, the dearest first. For each combination, `direct` gets
 * the complex entries [node of the patch][slot], and `mirrored` the entries [rank of the slot][node of the patch].
 * The `height` nodes of the patch, `rowNodes`, may belong to another space than the slots.
 * By the other patch, `unresolved` sums the area that quadrature could not resolve, and `suspects` names a cell of it.
 */
export function integrateStrip(
  begin: i32,
  end: i32,
  patch: i32,
  panels: In<f64>,
  basis: In<f64>,
  trialBasis: In<f64>,
  oneBasis: bool,
  functions: i32,
  degree: i32,
  flat: bool,
  rules: In<f64>,
  ruleStart: In<i32>,
  farRatio: f64,
  separation: f64,
  bisections: i32,
  fast: bool,
  wavenumber: f64,
  damping: f64,
  height: i32,
  rowNodes: In<i32>,
  cellStart: In<i32>,
  cells: In<i32>,
  localNodes: In<i32>,
  slotStart: In<i32>,
  slotRank: In<i32>,
  slots: i32,
  combinations: i32,
  factors: In<f64>,
  direct: Out<f64>,
  mirrored: Out<f64>,
  unresolved: Out<f64>,
  suspects: Out<i32>,
  scratch: Scratch,
): void {
  useSurface(panels, basis, functions, degree);
  useTrialBasis(trialBasis);
  useWavenumber(wavenumber, damping);
  const distant = usePairRules(rules, ruleStart, separation, bisections, flat, scratch);
  useTiles(farRatio, oneBasis, fast, true, distant);
  const rows = column(distant, DISTANT_COLUMNS);
  const columns = at<usize>(rows, size);
  for (let other = patch - begin; other > patch - end; other--) {
    const first = get<i32>(cellStart, other);
    const count = get<i32>(cellStart, other + 1) - first;
    const firstSlot = get<i32>(slotStart, other);
    const width = get<i32>(slotStart, other + 1) - firstSlot;
    const tile = (at<i32>(columns, count * size) + 63) & ~63;
    memory.fill(tile, 0, height * width * ENTRY);
    for (let e = 0; e < count * size; e++) set<i32>(columns, e, ENTRY * get<i32>(localNodes, first * size + e));
    placeTrials(at<i32>(cells, first), count);

    for (let s = get<i32>(cellStart, patch); s < get<i32>(cellStart, patch + 1); s++) {
      for (let i = 0; i < size; i++) set<usize>(rows, i, tile + get<i32>(rowNodes, s * size + i) * width * ENTRY);
      const partners = min(count, s - first + 1);
      const area = addPairs(get<i32>(cells, s), at<i32>(cells, first), partners, rows, columns);
      if (area === 0) continue;
      increase<f64>(unresolved, other, area);
      set<i32>(suspects, other, get<i32>(cells, s));
    }
    for (let c = 0; c < combinations; c++) {
      const start = c * height * slots;
      combineTile(
        tile,
        height,
        width,
        at<f64>(factors, 16 * c),
        slots,
        at<i32>(slotRank, firstSlot),
        at<v128>(direct, start + firstSlot),
        at<v128>(mirrored, start),
      );
    }
  }
}

// @inline
function addEntries(from: usize, count: i32, nodes: usize, complex: bool, re: usize, im: usize): void {
  for (let e = 0; e < count; e++) {
    const node = get<i32>(nodes, e);
    increase<f64>(re, node, get<f64>(from, 2 * e));
    if (complex) increase<f64>(im, node, get<f64>(from, 2 * e + 1));
  }
}

/** Adds the first `used` slots of each row of `direct` to the row `nodes[i]` of a block that starts at `firstRow`. */
export function addDirect(
  begin: i32,
  end: i32,
  direct: In<f64>,
  nodes: In<i32>,
  slots: i32,
  used: i32,
  slotNode: In<i32>,
  firstRow: i32,
  columns: i32,
  complex: bool,
  values: Out<f64>,
  imaginary: Out<f64>,
): void {
  for (let i = begin; i < end; i++) {
    const row = (get<i32>(nodes, i) - firstRow) * columns;
    addEntries(at<v128>(direct, i * slots), used, slotNode, complex, at<f64>(values, row), at<f64>(imaginary, row));
  }
}

/** Adds the first `used` slots to the columns `nodes` of a block. `rankStart` and `mirrored` start at its first row. */
export function addMirrored(
  begin: i32,
  end: i32,
  mirrored: In<f64>,
  nodes: In<i32>,
  height: i32,
  used: i32,
  rankStart: In<i32>,
  rankSlot: In<i32>,
  columns: i32,
  complex: bool,
  values: Out<f64>,
  imaginary: Out<f64>,
): void {
  for (let row = begin; row < end; row++) {
    for (let rank = get<i32>(rankStart, row); rank < get<i32>(rankStart, row + 1); rank++) {
      if (get<i32>(rankSlot, rank) >= used) break;
      const from = at<v128>(mirrored, (rank - get<i32>(rankStart, 0)) * height);
      addEntries(from, height, nodes, complex, at<f64>(values, row * columns), at<f64>(imaginary, row * columns));
    }
  }
}
