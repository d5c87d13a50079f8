// The full blocks of compressed operators. src/compression/near-field.ts says how.
import { at, get, type In, increase, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { COLUMN_PATCH, ENTRIES, MASKS, ROW_PATCH, TILE } from "../src/compression/layout";
import { RECORD, ROWS, START } from "../src/hmatrix/layout";
import { ENTRY } from "../src/layout";
import { entryOf, planeOf, setEntry } from "./hmatrix/planar";
import { column } from "./lib/batch";
import { DISTANT_COLUMNS } from "./lib/distant";
import { useWavenumber } from "./lib/green";
import { usePairRules } from "./lib/pair";
import { size, useSurface, useTrialBasis } from "./lib/surface";
import { cursor, recording, useTape } from "./lib/tape";
import { addPairs, combination, placeTrials, useTiles } from "./lib/tile";

/**
 * Fills tiles, for the cells of their row patches from number `first` up to `last`. A pair is taken if its masks meet.
 * By tile, `unresolved` sums the area that quadrature could not resolve, and `suspects` names a cell of it. With a tape,
 * which only the calling thread may use, `tapeLength` gets its length.
 */
export function integrateTiles(
  begin: i32,
  end: i32,
  tiles: In<i32>,
  first: i32,
  last: i32,
  panels: In<f64>,
  basis: In<f64>,
  trialBasis: In<f64>,
  maySwap: bool,
  mirrored: bool,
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
  cellStart: In<i32>,
  cells: In<i32>,
  rowNodes: In<i32>,
  rowStart: In<i32>,
  columnNodes: In<i32>,
  columnStart: In<i32>,
  rowMasks: In<i32>,
  columnMasks: In<i32>,
  tape: Out<f64>,
  capacity: i32,
  complex: bool,
  play: bool,
  tapeLength: Out<i32>,
  entries: Out<f64>,
  unresolved: Out<f64>,
  suspects: Out<i32>,
  scratch: Scratch,
): void {
  useSurface(panels, basis, functions, degree);
  useTrialBasis(trialBasis);
  useWavenumber(wavenumber, damping);
  useTape(tape, capacity, complex, play);
  const distant = usePairRules(rules, ruleStart, separation, bisections, flat, scratch);
  useTiles(farRatio, maySwap, fast, mirrored, distant);
  const rows = column(distant, DISTANT_COLUMNS);
  const others = at<usize>(rows, size);
  for (let t = begin; t < end; t++) {
    const patch = get<i32>(tiles, TILE * t + ROW_PATCH);
    const other = get<i32>(tiles, TILE * t + COLUMN_PATCH);
    const tile = at<f64>(entries, get<i32>(tiles, TILE * t + ENTRIES));
    const width = get<i32>(columnStart, other + 1) - get<i32>(columnStart, other);
    if (first === 0) memory.fill(tile, 0, (get<i32>(rowStart, patch + 1) - get<i32>(rowStart, patch)) * width * ENTRY);
    const triangular = mirrored && other === patch;
    const from = get<i32>(cellStart, other);
    const length = get<i32>(cellStart, other + 1) - from;
    const masks = at<i32>(columnMasks, get<i32>(tiles, TILE * t + MASKS));
    const columns = at<i32>(others, length);
    const start = get<i32>(cellStart, patch);
    const stop = min(start + last, get<i32>(cellStart, patch + 1));
    // The cells of one mask go together, so that their partners are listed once. A bit marks each that is done.
    let done: u64 = 0;
    for (let lead = start + first; lead < stop; lead++) {
      const mask = get<i32>(rowMasks, lead);
      if ((done >> ((lead - start) as u64)) & 1) continue;
      let count = 0;
      let listed: u64 = 0;
      for (let e = 0; e < length; e++) {
        if ((get<i32>(masks, e) & mask) === 0) continue;
        listed |= (1 as u64) << (e as u64);
        set<i32>(others, count, get<i32>(cells, from + e));
        for (let j = 0; j < size; j++)
          set<i32>(columns, count * size + j, ENTRY * get<i32>(columnNodes, (from + e) * size + j));
        count++;
      }
      if (count > 0) placeTrials(others, count);
      for (let s = lead; s < stop; s++) {
        if (get<i32>(rowMasks, s) !== mask) continue;
        done |= (1 as u64) << ((s - start) as u64);
        const partners = triangular ? (popcnt(listed << ((63 - s + start) as u64)) as i32) : count;
        if (partners === 0) continue;
        for (let i = 0; i < size; i++) set<usize>(rows, i, tile + get<i32>(rowNodes, s * size + i) * width * ENTRY);
        const area = addPairs(get<i32>(cells, s), others, partners, rows, columns);
        if (area === 0 || recording) continue;
        increase<f64>(unresolved, t, area);
        set<i32>(suspects, t, get<i32>(cells, s));
      }
    }
  }
  if (capacity > 0) store<i32>(tapeLength, cursor);
}

/**
 * Adds the tiles, and with `mirrored` their mirror images, to the blocks of one matrix. A slot has a leaf, a place within it and a scale.
 * The blocks of row leaf t are `leafBlocks` from `leafStart[t]` on, as pairs of a column leaf and a block's number.
 * A task takes the row leaves that have its number, modulo `tasks`.
 */
export function addTiles(
  begin: i32,
  end: i32,
  tasks: i32,
  count: i32,
  tiles: In<i32>,
  entries: In<f64>,
  mirrored: bool,
  factors: In<f64>,
  rowStart: In<i32>,
  rowPlaces: In<i32>,
  rowScales: In<f64>,
  columnStart: In<i32>,
  columnPlaces: In<i32>,
  columnScales: In<f64>,
  leafStart: In<i32>,
  leafBlocks: In<i32>,
  columnLeaves: i32,
  records: In<i32>,
  data: Out<f64>,
  complex: bool,
  scratch: Scratch,
): void {
  const blockOfLeaf = scratch;
  memory.fill(blockOfLeaf, 0xff, 4 * columnLeaves);
  for (let image = 0; image < 2 * count; image += mirrored ? 1 : 2) {
    const t = image >> 1;
    const mirror = (image & 1) === 1;
    const tile = at<f64>(entries, get<i32>(tiles, TILE * t + ENTRIES));
    const patch = get<i32>(tiles, TILE * t + (mirror ? COLUMN_PATCH : ROW_PATCH));
    const other = get<i32>(tiles, TILE * t + (mirror ? ROW_PATCH : COLUMN_PATCH));
    const top = get<i32>(rowStart, patch);
    const height = get<i32>(rowStart, patch + 1) - top;
    const left = get<i32>(columnStart, other);
    const width = get<i32>(columnStart, other + 1) - left;
    for (let i = 0; i < height; i++) {
      const leaf = get<i32>(rowPlaces, 2 * (top + i));
      const row = get<i32>(rowPlaces, 2 * (top + i) + 1);
      const from = get<i32>(leafStart, leaf);
      const to = get<i32>(leafStart, leaf + 1);
      if (from === to || leaf % tasks < begin || leaf % tasks >= end) continue;
      for (let k = from; k < to; k++)
        set<i32>(blockOfLeaf, get<i32>(leafBlocks, 2 * k), get<i32>(leafBlocks, 2 * k + 1));
      for (let j = 0; j < width; j++) {
        const block = get<i32>(blockOfLeaf, get<i32>(columnPlaces, 2 * (left + j)));
        if (block < 0) continue;
        const plane = planeOf(get<i32>(records, RECORD * block + ROWS));
        const place = get<i32>(columnPlaces, 2 * (left + j) + 1) << (complex ? 1 : 0);
        const vector = at<f64>(data, get<i32>(records, RECORD * block + START)) + plane * place;
        const sum = combination(tile + (mirror ? j * height + i : i * width + j) * ENTRY, factors, mirror);
        const scaled = f64x2.mul(sum, f64x2.splat(get<f64>(rowScales, top + i) * get<f64>(columnScales, left + j)));
        setEntry(vector, plane, row, complex, f64x2.add(scaled, entryOf(vector, plane, row, complex)));
      }
      for (let k = from; k < to; k++) set<i32>(blockOfLeaf, get<i32>(leafBlocks, 2 * k), -1);
    }
  }
}
