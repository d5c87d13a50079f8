import { bandCost, couplingInterface, exteriorBand, robinExterior } from "@proj/coupling";
import { lagrange } from "@proj/fem";
import { box } from "@proj/mesh";
import { memoryUsage, Scope } from "@proj/runtime";
import { expect, test } from "vitest";

const largest = (x: Float64Array): number => x.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);

test.each([1e-3, 1, 6])("a band up to %f gives both parts of the operators that assembly gives", (highest) => {
  const before = memoryUsage().used;
  const scope = new Scope();
  const space = scope.own(lagrange(box({ min: [5, 0, 0], max: [7, 1, 0.5], cells: [3, 2, 1] })));
  const boundary = scope.own(couplingInterface(space));
  const band = scope.own(exteriorBand(boundary, { highest }));
  for (const wavenumber of [1e-9, 0.37, 1].map((share) => share * highest)) {
    const pair = [band.at(wavenumber), robinExterior(boundary, { wavenumber })].map((each) => scope.own(each));
    for (const operator of ["onTrace", "onFlux"] as const) {
      const [found, wanted] = pair.map((exterior) => scope.own(exterior[operator].toDense()));
      for (const part of ["values", "imaginary"] as const) {
        const [x, y] = [found[part], wanted[part]] as Float64Array[];
        expect(largest(x.map((entry, i) => entry - y[i])) / largest(y)).toBeLessThan(2e-9);
      }
    }
  }
  expect(bandCost(boundary, { highest }).assemblies).toBeLessThan(6 + 2.5 * (highest + 1));
  expect(() => band.at(1.01 * highest)).toThrow(/outside the band/);
  scope.dispose();
  expect(memoryUsage().used).toBe(before);
});
