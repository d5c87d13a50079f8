import type { Scene } from "../../src/fields/scene";
import { formatQuantity } from "../../src/numbers";
import { button, element } from "../dom";

/** Milliseconds that playing one period takes. */
const PERIOD = 3000;

/** A slider through one period, and a button that plays it. */
export class Clock {
  readonly element: HTMLFieldSetElement;
  private readonly slider = element("input");
  private readonly reading = element("output");
  private readonly play = button("Play", "Play or pause", () => this.run(this.timer === undefined));
  private timer?: number;

  constructor(
    private readonly clock: NonNullable<Scene["clock"]>,
    start: number,
    private readonly onStep: () => void,
    signal: AbortSignal,
  ) {
    Object.assign(this.slider, { type: "range", min: 0, max: clock.steps - 1, value: start, ariaLabel: clock.label });
    this.slider.oninput = () => {
      this.run(false);
      this.show();
      onStep();
    };
    this.element = element("fieldset", "clock", this.play, this.slider, this.reading);
    signal.addEventListener("abort", () => this.run(false));
    this.show();
  }

  get step(): number {
    return this.slider.valueAsNumber;
  }

  enable(enabled: boolean): void {
    this.element.disabled = !enabled;
    if (!enabled) this.run(false);
  }

  private show(): void {
    const { label, unit, period, steps } = this.clock;
    this.reading.textContent = `${label} ${formatQuantity((period * this.step) / steps, unit, 4)}`;
  }

  private run(running: boolean): void {
    const { steps } = this.clock;
    window.clearInterval(this.timer);
    const advance = (): void => {
      this.slider.valueAsNumber = (this.step + 1) % steps;
      this.show();
      this.onStep();
    };
    this.timer = running ? window.setInterval(advance, PERIOD / steps) : undefined;
    this.play.textContent = running ? "Pause" : "Play";
  }
}
