// Galerkin matrices of a Green's function that the user supplies, on the calling thread. lib/tape.ts says how.
import { at, get, type In, type Out, type Scratch } from "../../runtime/kernels/lib/memory";
import { CENTRE, DIAMETER, ENTRY } from "../src/layout";
import { accumulate } from "./lib/batch";
import { useWavenumber } from "./lib/green";
import { integratePair, local, usePairRules } from "./lib/pair";
import { distanceSquared, MARGIN } from "./lib/piece";
import { panelOf, size, useSurface, useTrialBasis } from "./lib/surface";
import { cursor, useTape } from "./lib/tape";

/**
 * Pairs `cell` with the trial cells from `first` up to `last`, and returns the length of the tape. When playing, it adds
 * to the entries [function of the cell][trial dof] of `rows`, and to the area in `unresolved`.
 */
export function integrateRows(
  cell: i32,
  first: i32,
  last: i32,
  panels: In<f64>,
  basis: In<f64>,
  trialBasis: In<f64>,
  functions: i32,
  degree: i32,
  flat: bool,
  rules: In<f64>,
  ruleStart: In<i32>,
  farRatio: f64,
  separation: f64,
  bisections: i32,
  wavenumber: f64,
  damping: f64,
  tape: Out<f64>,
  capacity: i32,
  complex: bool,
  play: bool,
  trialDofs: In<i32>,
  columns: i32,
  rows: Out<f64>,
  unresolved: Out<f64>,
  scratch: Scratch,
): i32 {
  useSurface(panels, basis, functions, degree);
  useTrialBasis(trialBasis);
  useWavenumber(wavenumber, damping);
  useTape(tape, capacity, complex, play);
  usePairRules(rules, ruleStart, separation, bisections, flat, scratch);
  const test = panelOf(cell);
  for (let other = first; other < last; other++) {
    const trial = panelOf(other);
    const reach = farRatio * max(get<f64>(test, DIAMETER), get<f64>(trial, DIAMETER));
    const far = MARGIN * distanceSquared(at<f64>(test, CENTRE), at<f64>(trial, CENTRE)) >= reach * reach;
    const area = integratePair(test, trial, far);
    if (!play) continue;
    store<f64>(unresolved, load<f64>(unresolved) + area / 2);
    for (let e = 0; e < size * size; e++) {
      const to = rows + ((((e / size) * columns + get<i32>(trialDofs, other * size + (e % size))) * ENTRY) as usize);
      const from = local + ((e * ENTRY) as usize);
      for (let part: usize = 0; part < (ENTRY as usize); part += 16) accumulate(to + part, v128.load(from + part));
    }
  }
  return cursor;
}
