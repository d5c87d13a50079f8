import { Scope } from "@proj/runtime";
import { type Assessment, type Context, counted, formatNumber } from "@proj/study";
import { demandsOf, describeResolution } from "../diagnosis/resolution";
import { hertz } from "../diagnosis/warnings";
import { describePlans } from "../potentials/plan";
import type { Problem } from "../problem/schema";
import { conventionOf } from "../problem/setting";
import { prepare } from "./prepare";

export function checkScattering(problem: Problem, context: Context): Assessment {
  using scope = new Scope();
  const { discretization, settings, regions, plans, memory } = prepare(problem, context, scope);
  const [{ permittivities, frequency }] = settings;
  const described = regions.map(({ name, cells, size }, r) => {
    const [re, im] = conventionOf(problem)(permittivities[r]).map((x) => x * problem.background.permittivity);
    const permittivity = `${formatNumber(re)}${im ? `${im > 0 ? "+" : ""}${formatNumber(im)}i` : ""}`;
    const meshed = `${counted(cells, "cell")} of size ${formatNumber(size, 3)} m`;
    return [name, `${meshed}, permittivity ${permittivity} at ${hertz(frequency)}`];
  });
  return {
    regions: Object.fromEntries(described),
    unknowns: discretization.unknowns,
    resolution: describeResolution(demandsOf(regions, settings)),
    memory,
    details: {
      "boundary nodes": discretization.boundaryNodes,
      runs: settings.length,
      ...describePlans(plans),
    },
  };
}
