import { meshBlocks, patternScene, residualCharts, spread } from "@proj/report";
import type { Views } from "@proj/study";
import type { Setting } from "../problem/setting";
import { patternRule, totalOf } from "../results/far-field";
import type { Solved } from "../scattering/accuracy";
import type { Preparation } from "../scattering/prepare";
import { type ComplexVector, type Point, squareOf } from "../vector";
import { nearFieldScene } from "./near-field";

/** Of the illuminations of one frequency, so many are drawn. */
const MOST_DRAWN = 3;

/** Whether the report draws the fields of an illumination: the first, the last and one between. */
export function isDrawn({ illuminations }: Pick<Preparation, "illuminations">, e: number): boolean {
  const shown = [...illuminations.keys()].filter((each) => !illuminations[each].hidden);
  return spread(shown, MOST_DRAWN).includes(e);
}

export function viewsOf(
  prepared: Preparation,
  setting: Setting,
  { discretization, solution }: Solved,
  e: number,
): Views {
  const { body, mesh, order } = discretization;
  const wavenumber = setting.wavenumber * body.radius;
  const excitation = prepared.illuminations[e].excitation(setting.wavenumber);
  const farField = (directions: Point[]): ComplexVector[] => solution.farField([e], directions)[0];
  const reach = wavenumber * prepared.spindle.reach;
  const rule = patternRule(wavenumber, prepared.spindle);
  // What 4 pi |F|^2 is divided by, to give the RCS or the directivity.
  const reference = excitation.wave
    ? squareOf(excitation.wave.field) / body.radius ** 2
    : totalOf(rule, farField(rule.map(({ direction }) => direction)));
  const pattern = patternScene(
    (directions) => farField(directions).map((F) => F.flat().map((x) => x * Math.sqrt((4 * Math.PI) / reference))),
    {
      title: "Radiation pattern",
      ...(excitation.wave ? { name: "RCS", unit: "dBsm" } : { name: "directivity", unit: "dBi" }),
      degree: Math.ceil(reach + 3 * Math.cbrt(reach)) + 3,
    },
  );
  const { fieldAt, history = [] } = solution.outcomes[e];
  const near =
    fieldAt && nearFieldScene({ body, mesh, order, wavenumber, impedance: setting.impedance, excitation, fieldAt });
  return {
    scenes: near ? [near, pattern] : [pattern],
    mesh: meshBlocks(body.original),
    convergence: residualCharts("iteration", [["residual", history]]),
  };
}
