import { complex, type Vectors } from "@proj/linalg";
import { type Progress, partOf, Scope } from "@proj/runtime";
import * as kernels from "../generated/potentials";
import { isBuiltIn } from "../green/green";
import { Tape } from "../green/tape";
import { COLUMN, PIECE } from "../layout";
import { isConstant } from "../surface/spaces";
import { nodeTable } from "./grids";
import { type Layer, lanesOf } from "./layer";
import { FIELD_COLUMNS, GRID, LEVELS, MOST_NODES, REACH } from "./layout";
import { Plan } from "./plan";

/** Lanes in one pass. More would outgrow the caches, and gain little. */
const LANES = 16;
/** Nearer than this many diameters, a curved cell could bulge up to the point. */
const LEAST_REACH = 1.5;

/** Complex, in ordinary arrays, with the lanes of the densities. */
export interface Field {
  readonly values: Vectors;
  /** Row `3 * point + axis`. */
  readonly gradients: Vectors;
}

export interface NearFieldOptions {
  readonly tolerance: number;
  readonly rough?: boolean;
  /** A point on the surface moves along the normal by this many times the gap that counts as contact. */
  readonly step: number;
  readonly progress?: Progress;
}

/** Adds the rows of a pass, which are in the plan's order, to some lanes of the field. */
function addLanes(out: Float64Array, order: Int32Array, first: number, lanes: number, field: Field): void {
  const all = field.values.lanes;
  let from = 0;
  for (const point of order) {
    for (let row = 0; row < 4; row++) {
      const { data } = row === 0 ? field.values : field.gradients;
      const to = 2 * all * (row === 0 ? point : 3 * point + row - 1) + first;
      for (let part = 0; part < 2; part++)
        for (let lane = 0; lane < lanes; lane++) data[to + part * all + lane] += out[from++];
    }
  }
}

/** Adds the field of a layer at some points, and raises each of `places` to where its point lies. */
export function addNearField(
  layer: Layer,
  given: Float64Array,
  options: NearFieldOptions,
  field: Field,
  places: Int32Array,
): void {
  using scope = new Scope();
  const { panels, green, maps } = layer;
  const { origin, space, stride } = panels;
  const count = given.length / 3;
  // Close cells are bisected until they are distant, so rules of degree 2 leave about 1e-4.
  const extras = options.rough ? [2, 2, 3].map((degree) => degree - 2 * panels.tables.degree) : [3, 9, 13];
  const rules = [layer.rule(2, extras[0]), layer.rule(2, extras[1]), layer.rule(1, extras[2])];
  const relative = given.map((x, i) => x - origin[i % 3]);
  const accuracy = { tolerance: options.tolerance, wavenumber: complex.abs(green.wavenumber ?? 0) };
  const plan = new Plan(maps.tree.root, rules[0].length, relative, accuracy, layer.double !== undefined);
  const { order, sources, targets } = plan;
  const [points, gridPoints] = [targets, sources].map((grids) => scope.f64(3 * grids.count));
  for (let i = 0; i < 3 * count; i++) points[i] = relative[3 * order[Math.floor(i / 3)] + (i % 3)];
  targets.place(points);
  sources.place(gridPoints);
  const { functions } = panels.tables;
  const scratch =
    48 * MOST_NODES +
    COLUMN * (FIELD_COLUMNS + 10 + 4 * functions + 4 * LANES) +
    PIECE * (LEVELS + 2) +
    128 * functions +
    8 * stride;
  const common = {
    ...layer.tables,
    rules: scope.hold(Float64Array.from(rules.flat(2))),
    ruleStart: scope.hold(Int32Array.from([...rules, []], (_, r) => rules.slice(0, r).flat().length)),
    // The rules gain two degrees with each of the elements, and so reach the same error closer in.
    reach: options.rough ? REACH : Math.max(LEAST_REACH, REACH / Math.max(1, panels.tables.degree)),
    neighbours: maps.neighbours,
    constant: isConstant(space.element),
    cells: maps.cells,
    items: scope.hold(Int32Array.from(plan.items)),
    nodes: scope.hold(nodeTable()),
    grids: scope.hold(Float64Array.from(sources.records)),
    gridPoints,
    points,
    offsets: scope.f64(points.length),
    scratch,
  };
  const over = (jobs: readonly number[], progress?: Progress) => ({ count: jobs.length / 4, grain: 1, progress });

  // The caller's coordinates of a point on the surface are rounded, and so are those of the surface.
  const { lower, upper } = maps.tree.root;
  const rounding = 4 * Number.EPSILON * (Math.hypot(...origin) + Math.hypot(...lower) + Math.hypot(...upper));
  const found = scope.i32(count);
  const contacts = { jobs: Int32Array.from(plan.atPoints), rounding, step: options.step, places: found };
  kernels.findContacts(over(plan.atPoints), { ...common, ...contacts });
  for (let p = 0; p < count; p++) places[order[p]] = Math.max(places[order[p]], found[p]);

  for (let first = 0; first < layer.lanes; first += LANES) {
    using pass = new Scope();
    const lanes = Math.min(LANES, layer.lanes - first);
    const progress = partOf(options.progress, first / layer.lanes, (first + lanes) / layer.lanes);
    const [single, double] = [layer.single, layer.double].map((x) => lanesOf(x, space.size, first, lanes, pass).data);
    const out = pass.f64(8 * lanes * targets.count);
    const args = { ...common, lanes, single, double, out, charges: pass.f64(2 * lanes * sources.count) };
    if (isBuiltIn(green)) {
      for (const jobs of plan.gathering) kernels.gatherCharges(over(jobs), { ...args, jobs: Int32Array.from(jobs) });
      const jobs = [...plan.atGrids, ...plan.atPoints];
      kernels.addFields(over(jobs, progress), { ...args, jobs: Int32Array.from(jobs) });
      for (const [{ begin, end }, { index }] of targets.byCluster) {
        const grid = Float64Array.from(targets.records.slice(GRID * index, GRID * (index + 1)));
        kernels.interpolateGrid({ count: end - begin, grain: 64 }, { ...args, grid, first: begin });
      }
    } else {
      const tape = pass.own(new Tape(green, origin));
      for (let p = 0; p < count; p++) {
        progress?.(p / count);
        tape.run(0, space.mesh.cellCount, (first, last, own) =>
          kernels.addSuppliedField({ ...args, ...own, first, last, p }),
        );
      }
    }
    addLanes(out, order, first, lanes, field);
  }
}
