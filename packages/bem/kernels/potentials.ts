// The potential S single + D double of two densities, with its gradient. src/potentials/plan.ts explains the jobs.
//
// A job is four integers: a range of points (or a grid), and a range of items. An item is two: a range of `cells`, or
// -1 and a grid. `out` has four rows for each point, the value and the gradient.
import { at, get, type In, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { COARSE_RULE, GRID, OFF_SURFACE } from "../src/potentials/layout";
import { column } from "./lib/batch";
import { addCloseCell } from "./lib/field/close";
import { forgetContacts, gap, place, scaleNormal, touch } from "./lib/field/contact";
import { addCharges, addDistantCells, sampleSources } from "./lib/field/distant";
import { addInterpolated, firstOf, placeOnAxis, pointsIn, spread, useGrids } from "./lib/field/grid";
import { batch, isClose, rulePoints, sampled, spare, useDensities, useRules } from "./lib/field/state";
import { useWavenumber } from "./lib/green";
import { AREA_NORMAL, POSITION, useSurface } from "./lib/surface";
import { cursor, useTape } from "./lib/tape";

/** Says where each point lies, and gives those on the surface an offset along the normal, of `step` contact gaps. */
export function findContacts(
  begin: i32,
  end: i32,
  panels: In<f64>,
  basis: In<f64>,
  functions: i32,
  degree: i32,
  jobs: In<i32>,
  items: In<i32>,
  cells: In<i32>,
  points: In<f64>,
  rounding: f64,
  step: f64,
  offsets: Out<f64>,
  places: Out<i32>,
  reach: f64,
  scratch: Scratch,
): void {
  useSurface(panels, basis, functions, degree);
  useRules(0, 0, reach, scratch);
  useTape(0, 0, false, false);
  for (let job = at<i32>(jobs, 4 * begin); job < at<i32>(jobs, 4 * end); job += 16) {
    for (let p = get<i32>(job, 0); p < get<i32>(job, 1); p++) {
      const point = at<f64>(points, 3 * p);
      forgetContacts();
      for (let item = get<i32>(job, 2); item < get<i32>(job, 3); item++) {
        if (get<i32>(items, 2 * item) < 0) continue;
        for (let s = get<i32>(items, 2 * item); s < get<i32>(items, 2 * item + 1); s++)
          if (isClose(get<i32>(cells, s), point)) touch(get<i32>(cells, s), point, rounding, at<f64>(offsets, 3 * p));
      }
      set<i32>(places, p, place);
      if (place !== OFF_SURFACE) scaleNormal(at<f64>(offsets, 3 * p), step * gap);
    }
  }
}

function spreadCells(grid: usize, cells: usize, count: i32, width: i32, row: usize, charges: usize): void {
  for (let first = 0; first < count; ) {
    const taken = sampleSources(at<i32>(cells, first), count - first);
    for (let q = 0; q < taken * rulePoints(COARSE_RULE); q++) {
      const own = at<f64>(sampled(batch), q);
      for (let c = 0; c < 3; c++)
        placeOnAxis(grid, c, load<f64>(column(own, POSITION + c)), load<f64>(column(own, AREA_NORMAL + c)));
      for (let e = 0; e < 2 * width; e++) set<f64>(row, e, get<f64>(column(spare, e), q));
      spread(grid, row, at<f64>(row, width), width, charges);
    }
    first += taken;
  }
}

/** Gives the grid of each job the charges whose distant field is that of its items. */
export function gatherCharges(
  begin: i32,
  end: i32,
  panels: In<f64>,
  basis: In<f64>,
  functions: i32,
  degree: i32,
  rules: In<f64>,
  ruleStart: In<i32>,
  dofs: In<i32>,
  lanes: i32,
  single: In<f64>,
  double: In<f64>,
  jobs: In<i32>,
  items: In<i32>,
  cells: In<i32>,
  nodes: In<f64>,
  grids: In<f64>,
  gridPoints: In<f64>,
  charges: Out<f64>,
  reach: f64,
  scratch: Scratch,
): void {
  const width = 2 * lanes;
  const row = useGrids(nodes, scratch);
  useSurface(panels, basis, functions, degree);
  useRules(rules, ruleStart, reach, at<f64>(row, 2 * width));
  useDensities(dofs, lanes, single, double);
  for (let job = at<i32>(jobs, 4 * begin); job < at<i32>(jobs, 4 * end); job += 16) {
    const grid = at<f64>(grids, GRID * get<i32>(job, 0));
    for (let item = get<i32>(job, 2); item < get<i32>(job, 3); item++) {
      const from = get<i32>(items, 2 * item);
      const to = get<i32>(items, 2 * item + 1);
      if (from >= 0) {
        spreadCells(grid, at<i32>(cells, from), to - from, width, row, charges);
        continue;
      }
      const child = at<f64>(grids, GRID * to);
      memory.fill(row, 0, 8 * width);
      for (let q = firstOf(child); q < firstOf(child) + pointsIn(child); q++) {
        for (let c = 0; c < 3; c++) placeOnAxis(grid, c, get<f64>(gridPoints, 3 * q + c), 0);
        spread(grid, at<f64>(charges, q * width), row, width, charges);
      }
    }
  }
}

/** Adds the field of each job's items at its points. */
export function addFields(
  begin: i32,
  end: i32,
  panels: In<f64>,
  basis: In<f64>,
  functions: i32,
  degree: i32,
  rules: In<f64>,
  ruleStart: In<i32>,
  dofs: In<i32>,
  neighbours: In<i32>,
  constant: bool,
  wavenumber: f64,
  damping: f64,
  lanes: i32,
  single: In<f64>,
  double: In<f64>,
  jobs: In<i32>,
  items: In<i32>,
  cells: In<i32>,
  grids: In<f64>,
  gridPoints: In<f64>,
  charges: In<f64>,
  points: In<f64>,
  offsets: In<f64>,
  out: Out<f64>,
  reach: f64,
  scratch: Scratch,
): void {
  useSurface(panels, basis, functions, degree);
  useRules(rules, ruleStart, reach, scratch);
  useDensities(dofs, lanes, single, double);
  useWavenumber(wavenumber, damping);
  useTape(0, 0, false, false);
  for (let job = at<i32>(jobs, 4 * begin); job < at<i32>(jobs, 4 * end); job += 16) {
    const first = get<i32>(job, 0);
    const count = get<i32>(job, 1) - first;
    const own = at<f64>(points, 3 * first);
    const rows = at<f64>(out, 8 * lanes * first);
    for (let item = get<i32>(job, 2); item < get<i32>(job, 3); item++) {
      const from = get<i32>(items, 2 * item);
      const to = get<i32>(items, 2 * item + 1);
      if (from < 0) {
        const grid = at<f64>(grids, GRID * to);
        addCharges(
          at<f64>(gridPoints, 3 * firstOf(grid)),
          at<f64>(charges, 2 * lanes * firstOf(grid)),
          pointsIn(grid),
          own,
          count,
          rows,
        );
        continue;
      }
      addDistantCells(at<i32>(cells, from), to - from, own, count, rows);
      for (let p = first; p < first + count; p++) {
        const point = at<f64>(points, 3 * p);
        for (let s = from; s < to; s++) {
          const cell = get<i32>(cells, s);
          if (isClose(cell, point))
            addCloseCell(cell, neighbours, constant, point, at<f64>(offsets, 3 * p), at<f64>(out, 8 * lanes * p));
        }
      }
    }
  }
}

/** Adds the values on one grid, interpolated, to the points from `first` on. Both are rows of `out`. */
export function interpolateGrid(
  begin: i32,
  end: i32,
  nodes: In<f64>,
  grid: In<f64>,
  first: i32,
  points: In<f64>,
  lanes: i32,
  out: Out<f64>,
  scratch: Scratch,
): void {
  useGrids(nodes, scratch);
  for (let p = first + begin; p < first + end; p++) {
    for (let c = 0; c < 3; c++) placeOnAxis(grid, c, get<f64>(points, 3 * p + c), 0);
    addInterpolated(grid, out, 8 * lanes, at<f64>(out, 8 * lanes * p));
  }
}

/** Adds the field of the cells from `first` up to `last` at one point, by a tape. Returns the length of that. */
export function addSuppliedField(
  first: i32,
  last: i32,
  p: i32,
  panels: In<f64>,
  basis: In<f64>,
  functions: i32,
  degree: i32,
  rules: In<f64>,
  ruleStart: In<i32>,
  dofs: In<i32>,
  neighbours: In<i32>,
  constant: bool,
  wavenumber: f64,
  damping: f64,
  lanes: i32,
  single: In<f64>,
  double: In<f64>,
  tape: Out<f64>,
  capacity: i32,
  complex: bool,
  play: bool,
  points: In<f64>,
  offsets: In<f64>,
  out: Out<f64>,
  reach: f64,
  scratch: Scratch,
): i32 {
  useSurface(panels, basis, functions, degree);
  useRules(rules, ruleStart, reach, scratch);
  useDensities(dofs, lanes, single, double);
  useWavenumber(wavenumber, damping);
  useTape(tape, capacity, complex, play);
  for (let cell = first; cell < last; cell++)
    addCloseCell(
      cell,
      neighbours,
      constant,
      at<f64>(points, 3 * p),
      at<f64>(offsets, 3 * p),
      at<f64>(out, 8 * lanes * p),
    );
  return cursor;
}
