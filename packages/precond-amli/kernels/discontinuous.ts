// Interpolation and coarse superelements for discontinuous elements on a grid. The coarse cells are where the columns
// `xs` cross the lines `ys`. `weights` has 4 b places for each unknown: b for each coarse cell that it depends on.
import { at, get, type In, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { addMultiple, addProduct, clear, solveInPlace } from "./lib/small";
import {
  addFace,
  addOuterFaces,
  addSuperelement,
  EAST,
  NORTH,
  place,
  SOUTH,
  useGrid,
  useTarget,
  WEST,
} from "./lib/superelements";

/** The room of the table of places, at the start of the scratch space. */
const TABLE = 64;

/** The weights of least energy for each cell in `sides` (i, j, and 1 if its coarse neighbours lie along x). */
export function harmonicSides(
  begin: i32,
  end: i32,
  nx: i32,
  ny: i32,
  b: i32,
  matrices: In<f64>,
  finest: bool,
  faces: In<i32>,
  cellAt: In<i32>,
  sides: In<i32>,
  weights: Out<f64>,
  indefinite: Out<i32>,
  scratch: Scratch,
): void {
  useGrid(nx, ny, b, matrices, finest ? faces : 0, scratch);
  const M = scratch + TABLE;
  for (let side = begin; side < end; side++) {
    const i = get<i32>(sides, 3 * side);
    const j = get<i32>(sides, 3 * side + 1);
    const dx = get<i32>(sides, 3 * side + 2);
    const dy = 1 - dx;
    // The lines of three cells beside this one are free too, but only superelements reach them.
    const before = !finest && (dx ? j : i) > 0;
    const after = !finest && (dx ? j + 1 < ny : i + 1 < nx);
    const own = 3 * b * ((before as i32) + (after as i32));
    const width = own + 3 * b;
    useTarget(M, own + b, width, i - 1, j - 1);
    for (let k = -1; k <= 1; k++) {
      place(i + k * dx - dy, j + k * dy - dx, (k + 1) * b);
      place(i + k * dx + dy, j + k * dy + dx, own + (k - 2) * b);
    }
    place(i, j, own);
    place(i - dx, j - dy, own + b);
    place(i + dx, j + dy, own + 2 * b);
    clear(M, (own + b) * width);
    if (finest) {
      addFace(i, j, dx ? WEST : SOUTH, 1);
      addFace(i, j, dx ? EAST : NORTH, 1);
      addOuterFaces(i, j, 1);
    } else {
      for (let y = max(0, j - 1); y <= min(j, ny - 2); y++)
        for (let x = max(0, i - 1); x <= min(i, nx - 2); x++) addSuperelement(x, y);
    }
    if (!solveInPlace(M, own + b, width, own)) set<i32>(indefinite, 0, 1);
    const out = at<f64>(weights, get<i32>(cellAt, i + nx * j) * 4 * b * b);
    for (let k = 0; k < b; k++)
      for (let c = 0; c < 2 * b; c++) set<f64>(out, 4 * b * k + c, -get<f64>(M, (own + k) * width + own + b + c));
  }
}

/** The matrix of the cells from (i0, j0) to (i1, j1), line by line. Returns its number of rows. */
function gatherMacro(b: i32, i0: i32, j0: i32, i1: i32, j1: i32, A: usize): i32 {
  const n = b * (i1 - i0 + 1) * (j1 - j0 + 1);
  useTarget(A, n, n, i0, j0);
  for (let j = j0, first = 0; j <= j1; j++) for (let i = i0; i <= i1; i++, first += b) place(i, j, first);
  clear(A, n * n);
  for (let j = j0; j < j1; j++) for (let i = i0; i < i1; i++) addSuperelement(i, j);
  return n;
}

/** The matrix of the 3 by 3 cells from (i, j). */
export function macroMatrix(
  nx: i32,
  ny: i32,
  b: i32,
  matrices: In<f64>,
  finest: bool,
  faces: In<i32>,
  i: i32,
  j: i32,
  places: Out<i32>,
  out: Out<f64>,
): void {
  useGrid(nx, ny, b, matrices, finest ? faces : 0, places);
  gatherMacro(b, i, j, i + 2, j + 2, out);
}

/** P^T A P on each macro superelement. With `harmonic`, first the weights of least energy for its centre. */
export function coarsenMacros(
  begin: i32,
  end: i32,
  nx: i32,
  ny: i32,
  b: i32,
  matrices: In<f64>,
  finest: bool,
  faces: In<i32>,
  cellAt: In<i32>,
  across: i32,
  xs: In<i32>,
  ys: In<i32>,
  harmonic: bool,
  weights: Out<f64>,
  coarse: Out<f64>,
  indefinite: Out<i32>,
  scratch: Scratch,
): void {
  useGrid(nx, ny, b, matrices, finest ? faces : 0, scratch);
  const w = 4 * b;
  const A = scratch + TABLE;
  const P = at<f64>(A, 81 * b * b);
  const AP = at<f64>(P, 9 * b * w);
  const M = at<f64>(AP, 9 * b * w);
  for (let macro = begin; macro < end; macro++) {
    const i0 = get<i32>(xs, macro % across);
    const i1 = get<i32>(xs, (macro % across) + 1);
    const j0 = get<i32>(ys, macro / across);
    const j1 = get<i32>(ys, macro / across + 1);
    const n = gatherMacro(b, i0, j0, i1, j1, A);
    const solved = harmonic && n === 9 * b;
    clear(P, n * w);
    for (let j = j0, row = 0; j <= j1; j++) {
      for (let i = i0; i <= i1; i++, row += b) {
        const from = at<f64>(weights, get<i32>(cellAt, i + nx * j) * b * w);
        const betweenX = i > i0 && i < i1;
        const betweenY = j > j0 && j < j1;
        if (solved && betweenX && betweenY) continue;
        for (let corner = 0, source = 0; corner < 4; corner++) {
          if ((!betweenX && i !== (corner & 1 ? i1 : i0)) || (!betweenY && j !== (corner & 2 ? j1 : j0))) continue;
          for (let k = 0; k < b; k++)
            addMultiple(b, 1, at<f64>(from, k * w + source), at<f64>(P, (row + k) * w + corner * b));
          source += b;
        }
      }
    }
    clear(AP, n * w);
    addProduct(n, n, w, A, n, 1, P, AP);
    if (solved) {
      const centre = 4 * b;
      const out = at<f64>(weights, get<i32>(cellAt, i0 + 1 + nx * (j0 + 1)) * b * w);
      clear(M, b * (b + w));
      for (let k = 0; k < b; k++) {
        addMultiple(b, 1, at<f64>(A, (centre + k) * n + centre), at<f64>(M, k * (b + w)));
        addMultiple(w, -1, at<f64>(AP, (centre + k) * w), at<f64>(M, k * (b + w) + b));
      }
      if (!solveInPlace(M, b, b + w, 0)) set<i32>(indefinite, 0, 1);
      clear(out, b * w);
      for (let k = 0; k < b; k++) addMultiple(w, 1, at<f64>(M, k * (b + w) + b), at<f64>(out, k * w));
      // The centre's rows of A P now vanish, so P can do without its own.
      addProduct(n, b, w, at<f64>(A, centre), n, 1, out, AP);
    }
    addProduct(w, n, w, P, 1, w, AP, at<f64>(coarse, macro * w * w));
  }
}
