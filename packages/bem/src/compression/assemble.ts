import { type Progress, partOf, Scope } from "@proj/runtime";
import { type BlockSource, compress } from "../hmatrix/compress";
import type { HMatrix } from "../hmatrix/hmatrix";
import { gram } from "../surface/gram";
import type { SpacePair } from "../surface/spaces";
import { ClusteredBasis } from "./basis";
import { CompressedOperator } from "./compressed-operator";
import { farField } from "./far-field";
import { NearField } from "./near-field";
import type { Plan } from "./plan";

/** The operators of a plan, which `results` owns. The real ones are assembled together, and so are the complex ones. */
export function compressedOperators(
  spaces: SpacePair,
  plan: Plan,
  results: Scope,
  progress?: Progress,
): CompressedOperator[] {
  const { panels, quadrature, partition, sums } = plan;
  using scope = new Scope();
  const test = scope.own(new ClusteredBasis(panels, panels.test, partition.rows, quadrature));
  const mirrors = partition.rows === partition.columns;
  const trial = mirrors ? test : scope.own(new ClusteredBasis(panels, panels.trial, partition.columns, quadrature));
  const identity = scope.own(gram(spaces));
  const matrices: HMatrix[] = [];
  const fields = [...new Set(sums.map(({ field }) => field))];
  for (const [f, field] of fields.entries()) {
    const own = sums.filter((sum) => sum.field === field && sum.transposeOf === undefined);
    const setting = { ...plan, test, trial, sums: own, complex: field === "complex" };
    const part = partOf(progress, f / fields.length, (f + 1) / fields.length);
    using near = new NearField(setting, identity);
    const source: BlockSource = {
      full: (requests, work, step) => near.blocks(requests, work, step),
      lowRank: (requests, work) => farField(setting, requests, work),
    };
    const built = compress(source, { ...plan, field, symmetric: own.map((sum) => sum.symmetric), progress: part });
    for (const [m, matrix] of built.entries()) matrices[sums.indexOf(own[m])] = results.own(matrix);
  }
  return sums.map(({ transposeOf }, s) => {
    if (transposeOf !== undefined) matrices[s] = results.own(matrices[transposeOf].transposed());
    return new CompressedOperator(spaces, matrices[s]);
  });
}
