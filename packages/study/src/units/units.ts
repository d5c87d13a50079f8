import { InputError } from "@proj/runtime";

/** A multiple of a product of powers of m, kg, s, A, K and rad. Its size is factor x 10^decade, so prefixes are exact. */
export interface Unit {
  readonly factor: number;
  readonly decade: number;
  readonly powers: readonly number[];
}

const BASE = ["m", "kg", "s", "A", "K", "rad"];
export const ONE: Unit = { factor: 1, decade: 0, powers: [0, 0, 0, 0, 0, 0] };

const PREFIXES: Record<string, number> = {
  f: -15,
  p: -12,
  n: -9,
  u: -6,
  μ: -6,
  m: -3,
  c: -2,
  d: -1,
  k: 3,
  M: 6,
  G: 9,
  T: 12,
  P: 15,
};

/** The units that take prefixes, in terms of others. */
const METRIC: Record<string, string> = {
  m: "m",
  s: "s",
  A: "A",
  K: "K",
  rad: "rad",
  g: "kg",
  Hz: "1/s",
  N: "kg m/s^2",
  Pa: "N/m^2",
  J: "N m",
  W: "J/s",
  C: "A s",
  V: "W/A",
  Ω: "V/A",
  ohm: "V/A",
  Ohm: "V/A",
  S: "A/V",
  F: "C/V",
  Wb: "V s",
  T: "Wb/m^2",
  H: "Wb/A",
  Wh: "W h",
};

const OTHERS: readonly (readonly [names: string, factor: number, unit: string])[] = [
  ["sec second seconds", 1, "s"],
  ["min minute minutes", 60, "s"],
  ["h hr hour hours", 3600, "s"],
  ["d day days", 86400, "s"],
  ["week weeks", 604800, "s"],
  ["yr year years", 31557600, "s"],
  ["metre metres meter meters", 1, "m"],
  ["micron microns", 1, "um"],
  ["in inch inches", 25.4, "mm"],
  ["mil mils", 25.4, "um"],
  ["ft foot feet", 304.8, "mm"],
  ["L litre liter", 1, "dm^3"],
  ["° deg degree degrees", Math.PI / 180, "rad"],
  ["°C degC", 1, "K"],
  ["eV", 1.602176634e-19, "J"],
  ["meV", 1.602176634e-22, "J"],
  ["%", 0.01, "1"],
];

function product(a: Unit, b: Unit, power: number): Unit {
  return {
    factor: a.factor * b.factor ** power,
    decade: a.decade + b.decade * power,
    powers: a.powers.map((each, i) => each + b.powers[i] * power),
  };
}

function lookUp(name: string): Unit | undefined {
  if (name === "1") return ONE;
  if (BASE.includes(name)) return { ...ONE, powers: BASE.map((base) => Number(base === name)) };
  if (Object.hasOwn(METRIC, name))
    return product({ ...ONE, decade: name === "g" ? -3 : 0 }, parseUnit(METRIC[name]), 1);
  const other = OTHERS.find(([names]) => names.split(" ").includes(name));
  if (other) return product({ ...ONE, factor: other[1] }, parseUnit(other[2]), 1);
  const [prefix, rest] = [name[0], name.slice(1)];
  if (!(prefix in PREFIXES && Object.hasOwn(METRIC, rest))) return undefined;
  return product({ ...ONE, decade: PREFIXES[prefix] }, parseUnit(rest), 1);
}

function unknown(name: string): InputError {
  const names = ["", ...Object.keys(PREFIXES)].flatMap((prefix) => Object.keys(METRIC).map((unit) => prefix + unit));
  const alike = names.filter((each) => each.toLowerCase() === name.toLowerCase());
  const hint = alike.length > 0 ? `Capitals matter, as in ${alike.join(" and ")}.` : "";
  return new InputError(`The unit "${name}" is unknown.`, hint);
}

/** Reads "GHz", "W/(m K)", "mm^2/s", "µm" or "kg·m⁻³". All that follows a slash divides, up to a closing bracket. */
export function parseUnit(text: string): Unit {
  const plain = text.normalize("NFKC").replaceAll("−", "-").replaceAll("**", "^");
  const tokens =
    plain.match(/[\p{L}°%]+|\^\s*\([-+]?\d+\)|\^?\s*[-+]?\d+|[^\s*·⋅.]/gu)?.map((token) => token.trim()) ?? [];
  const malformed = (): InputError => new InputError(`The unit "${text}" cannot be read.`, "");

  const group = (closer: string | undefined): Unit => {
    let unit: Unit | undefined;
    let sign = 1;
    for (let token = tokens.shift(); token !== closer; token = tokens.shift()) {
      if (token === "/") {
        sign = -1;
        token = tokens.shift();
      }
      if (token === undefined || !/^([\p{L}°%]+|1|\()$/u.test(token)) throw malformed();
      const factor = token === "(" ? group(")") : lookUp(token);
      if (!factor) throw unknown(token);
      const power = /\d/.test(tokens[0] ?? "") ? Number(tokens.shift()?.replace(/[\^()]/g, "")) : 1;
      unit = product(unit ?? ONE, factor, sign * power);
    }
    if (!unit) throw malformed();
    return unit;
  };
  return group(undefined);
}

export function sameDimension(a: Unit, b: Unit): boolean {
  return a.powers.every((power, i) => power === b.powers[i]);
}

/** Moves the decimal point in the text, so that 2.4 GHz and 2.4e9 Hz are the same double. */
export function convert(value: number, from: Unit, to: Unit): number {
  const scaled = value * (from.factor / to.factor);
  if (!Number.isFinite(scaled)) return scaled;
  const [digits, exponent] = scaled.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) + from.decade - to.decade}`);
}
