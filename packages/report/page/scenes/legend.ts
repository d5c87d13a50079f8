import { range, scaleLinear, scaleLog } from "d3";
import { formatNumber, scaledUnit, withUnit } from "../../src/numbers";
import { regionColour } from "../colours";
import { element } from "../dom";
import { formatWithin } from "../ticks";
import { colouringOf, type Quantity } from "./quantities";

const MOST_CATEGORIES = 27;

function swatches(names: readonly string[]): HTMLElement {
  const entries = names.slice(0, MOST_CATEGORIES).map((name, i) => {
    const swatch = element("i", "swatch");
    swatch.style.background = regionColour(i);
    return element("span", "entry", swatch, name);
  });
  return element("div", "legend", ...entries, names.length > MOST_CATEGORIES ? "…" : "");
}

/** What the colours of a quantity mean. */
export function legendOf(quantity: Quantity): HTMLElement {
  if (quantity.categories) return swatches(quantity.categories);
  const { map, domain, levelOf } = colouringOf(quantity);
  const reach = Math.max(-domain[0], domain[1]);
  const { unit, size } = scaledUnit(quantity.unit ?? "", reach);
  const ends = domain.map((value) => value / size);
  const decades = quantity.scale === "log" && ends[1] >= 5 * ends[0];
  const leading = ends[1] >= 100 * ends[0] ? /^1\.000/ : /^[125]\.000/;
  const values = decades
    ? scaleLog(ends, [0, 1])
        .ticks(10)
        .filter((tick) => leading.test(tick.toExponential(3)))
    : scaleLinear(ends, [0, 1]).ticks(4);
  const format = decades ? formatNumber : formatWithin(ends[1] - ends[0], reach / size);

  const ramp = element("div", "ramp");
  ramp.style.background = `linear-gradient(to right, ${range(33).map((i) => map(i / 32))})`;
  const ticks = values.map((value) => {
    const tick = element("span", "", format(value));
    tick.style.left = `${100 * levelOf(value * size)}%`;
    return tick;
  });
  const title = withUnit(quantity.name, unit) + (quantity.clipped ? ", peaks beyond the scale" : "");
  return element("div", "colourbar", ramp, element("div", "ticks", ...ticks), element("div", "", title));
}
