// Every pass over a residual. They share one entry, as they share the long description of the residual.
import { at, get, type In, type Out, type Scratch } from "../../runtime/kernels/lib/memory";
import { Pass, POINCARE_2D, POINCARE_3D } from "../src/residual/passes";
import { testBubbles, weighBubbles } from "./lib/bubbles";
import {
  describeCells,
  describeFields,
  describeVectorData,
  describeWeight,
  FIRST,
  SCALE,
  SECOND,
  stride,
  TRACKED,
} from "./lib/cell";
import { average, describeFacets, equilibrateStar } from "./lib/flux";
import { integrate, measure } from "./lib/norms";

// @inline
function runPass(
  d: i32,
  pass: i32,
  begin: i32,
  end: i32,
  indices: usize,
  blockRows: i32,
  vertexCount: i32,
  input: usize,
  out: usize,
  extra: usize,
  sums: usize,
  work: usize,
): void {
  if (pass === Pass.Equilibrate) {
    for (let i = begin; i < end; i++) {
      const first = blockRows * get<i32>(indices, i);
      for (let vertex = first; vertex < min(vertexCount, first + blockRows); vertex++)
        equilibrateStar(d, vertex, out + (vertex as usize) * stride, work);
    }
  } else if (pass === Pass.AverageLeaving || pass === Pass.AverageEntering)
    average(d, begin, end, pass === Pass.AverageEntering);
  else if (pass === Pass.Measure || pass === Pass.MeasureParts)
    measure(d, begin, end, d === 2 ? POINCARE_2D : POINCARE_3D, pass === Pass.MeasureParts, out, extra, sums, work);
  else if (pass === Pass.Integrate) integrate(d, begin, end, input, sums);
  else if (pass === Pass.TestBubbles) testBubbles(d, begin, end, indices, out, extra);
  else weighBubbles(d, begin, end, indices, input, sums, work);
}

// @inline
function ifGiven(given: i32, bit: i32, array: usize): usize {
  return (given >> bit) & 1 ? array : 0;
}

/** Bit i of `given` says whether the i-th array from `tensorOf` on is there; bit i of `varies` does so for a weight's cells. */
export function visit(
  begin: i32,
  end: i32,
  pass: i32,
  dimension: i32,
  width: i32,
  vertexCount: i32,
  vertices: In<f64>,
  cells: In<i32>,
  tensors: In<f64>,
  facetOf: In<i32>,
  behind: In<i32>,
  starStart: In<i32>,
  starSlots: In<i32>,
  boundaryVertices: In<i32>,
  boundaryLoads: In<f64>,
  varies: i32,
  scale: In<f64>,
  trackedWeight: In<f64>,
  firstWeight: In<f64>,
  secondWeight: In<f64>,
  given: i32,
  tensorOf: In<i32>,
  potential: In<f64>,
  tracked: In<f64>,
  first: In<f64>,
  second: In<f64>,
  data: In<f64>,
  dataX: In<f64>,
  dataY: In<f64>,
  dataZ: In<f64>,
  input: In<f64>,
  dataFactor: f64,
  remainders: In<f64>,
  remaindersX: In<f64>,
  remaindersY: In<f64>,
  remaindersZ: In<f64>,
  indices: In<i32>,
  blockRows: i32,
  grain: i32,
  flux: Out<f64>,
  out: Out<f64>,
  extra: Out<f64>,
  partials: Out<f64>,
  scratch: Scratch,
): void {
  const work = describeCells(vertices, cells, tensors, ifGiven(given, 0, tensorOf), scratch, width);
  describeWeight(SCALE, scale, (varies & 1) !== 0);
  describeWeight(TRACKED, trackedWeight, (varies & 2) !== 0);
  describeWeight(FIRST, firstWeight, (varies & 4) !== 0);
  describeWeight(SECOND, secondWeight, (varies & 8) !== 0);
  describeFields(
    ifGiven(given, 1, potential),
    ifGiven(given, 2, tracked),
    ifGiven(given, 3, first),
    ifGiven(given, 4, second),
    dataFactor,
    ifGiven(given, 5, data),
    remainders,
  );
  describeVectorData(0, ifGiven(given, 6, dataX), remaindersX);
  describeVectorData(1, ifGiven(given, 7, dataY), remaindersY);
  describeVectorData(2, ifGiven(given, 8, dataZ), remaindersZ);
  describeFacets(facetOf, behind, flux, starStart, starSlots, boundaryVertices, boundaryLoads);
  // A chunk's sums take four rows, of which the last keeps it off its neighbour's cache line.
  const sums = at<f64>(partials, (begin / grain) * 4 * width);
  const field = ifGiven(given, 9, input);
  if (dimension === 2) runPass(2, pass, begin, end, indices, blockRows, vertexCount, field, out, extra, sums, work);
  else runPass(3, pass, begin, end, indices, blockRows, vertexCount, field, out, extra, sums, work);
}
