// Reads values off a report as a person would: by the ticks of an axis, and by the legend of a colour.
import type { Locator } from "playwright-core";

/** The points of a chart's curves. On a polar plot they are [degrees, value]. */
export const curvesIn = (figure: Locator): Promise<number[][][]> =>
  figure.locator("svg").evaluate((svg) => {
    const axis = (labels: string, place: "e" | "f") => {
      const ticks = [...svg.querySelectorAll<SVGTextElement>(`${labels} text`)].map((tick) => [
        tick.transform.baseVal[0].matrix[place],
        Number(tick.textContent),
      ]);
      const [[p, a], [q, b]] = [ticks[0], ticks.at(-1)];
      return { zero: p, at: (pixel: number) => a + ((b - a) * (pixel - p)) / (q - p) };
    };
    const curves = [...svg.querySelectorAll('[aria-label="line"]:not(.ring) path')].map((path) =>
      [...path.getAttribute("d").matchAll(/[ML]([^,]+),([^MLZ]+)/g)].map(([, x, y]) => [Number(x), Number(y)]),
    );
    if (svg.querySelector(".radii")) {
      const [radius, base] = [axis(".radii", "e"), axis(".radii", "f").zero];
      const polar = ([x, y]: number[]) => [
        (180 / Math.PI) * Math.atan2(Math.abs(base - y), x - radius.zero),
        radius.at(radius.zero + Math.hypot(x - radius.zero, y - base)),
      ];
      return curves.map((curve) => curve.map(polar));
    }
    const [across, up] = [axis('[aria-label="x-axis tick label"]', "e"), axis('[aria-label="y-axis tick label"]', "f")];
    return curves.map((curve) => curve.map(([x, y]) => [across.at(x), up.at(y)]));
  });

/** The value that the legend gives to the colour at these shares of a picture's width and height. */
export const valueByColour = (panel: Locator, shares: number[]): Promise<number> =>
  panel.evaluate((element, [right, up]) => {
    const canvas = element.querySelector<HTMLCanvasElement>(".picture");
    const pixel = canvas.getContext("2d").getImageData(right * canvas.width, (1 - up) * canvas.height, 1, 1).data;
    const ramp = element.querySelector<HTMLElement>(".ramp").style.background;
    const stops = ramp.match(/rgb\([^)]*\)/g).map((stop) => stop.match(/\d+/g).map(Number));
    const misfits = Array.from({ length: 1000 }, (_, permille) => {
      const place = (permille * (stops.length - 1)) / 1000;
      const [from, to] = stops.slice(Math.floor(place));
      return Math.hypot(...from.map((part, k) => part + (place % 1) * (to[k] - part) - pixel[k]));
    });
    const percent = misfits.indexOf(Math.min(...misfits)) / 10;
    const ticks = [...element.querySelectorAll<HTMLElement>(".ticks span")];
    const [[p, a], [q, b]] = [ticks[0], ticks.at(-1)].map((tick) => [
      Number.parseFloat(tick.style.left),
      Number(tick.textContent),
    ]);
    return a + ((b - a) * (percent - p)) / (q - p);
  }, shares);

/** What a panel says when the pointer is there. */
export async function readoutAt(panel: Locator, [right, up]: number[]): Promise<string> {
  const picture = panel.locator(".picture");
  const { width, height } = await picture.boundingBox();
  await picture.hover({ position: { x: right * width, y: (1 - up) * height } });
  return panel.locator(".readout").textContent();
}

/** The brightness of a sample of the pixels, once the page has had a frame to draw in. */
export const pixelsOf = (panel: Locator): Promise<number[]> =>
  panel.locator(".picture").evaluate(async (canvas: HTMLCanvasElement) => {
    await new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const brightness = (i: number) => (data[i + 3] < 128 ? 255 : (data[i] + data[i + 1] + data[i + 2]) / 3);
    return Array.from({ length: Math.floor(data.length / 4 / 97) }, (_, i) => brightness(4 * 97 * i));
  });

export const meanDifference = (a: number[], b: number[]): number =>
  a.reduce((sum, x, i) => sum + Math.abs(x - b[i]), 0) / a.length;
