import { Box3, OrthographicCamera, Vector3 } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { View } from "../../src/fields/scene";
import type { Shape } from "./shape";

const DISTANCE = 5;

export const unitVector = (axis: number): Vector3 => new Vector3().setComponent(axis, 1);

/** The camera of a view. Panels that show the same view share it, and so move together. */
export class Viewpoint {
  readonly camera = new OrthographicCamera(-1, 1, 1, -1, 0, 2 * DISTANCE);
  /** Half the width and the height of what is to be seen. */
  readonly reach: readonly [number, number];
  private readonly centre: Vector3;
  private readonly target = new Vector3();
  private readonly backward: Vector3;

  constructor(
    readonly view: View,
    shapes: readonly Shape[],
    private readonly onMove: () => void,
  ) {
    const attributes = view.parts.map((part) => shapes[part].position);
    const box = attributes.reduce((all, each) => all.union(new Box3().setFromBufferAttribute(each)), new Box3());
    this.centre = box.getCenter(new Vector3());
    const extent = box.getSize(new Vector3());
    if (view.flat) {
      const [right, up] = view.flat.map(unitVector);
      this.camera.up = up;
      this.backward = right.clone().cross(up);
      this.reach = [extent.dot(right) / 2, extent.dot(up) / 2];
    } else {
      this.camera.up = unitVector(2);
      // A thin plate is best seen from its side of greatest area.
      this.backward = (extent.x < 0.2 * extent.y ? new Vector3(1, -0.6, 0.5) : new Vector3(0.62, -1, 0.55)).normalize();
      const point = new Vector3();
      let radius = 0;
      for (const each of attributes)
        for (let i = 0; i < each.count; i++)
          radius = Math.max(radius, point.fromBufferAttribute(each, i).distanceTo(this.centre));
      this.reach = [radius, radius];
    }
    this.home();
  }

  home(): void {
    this.target.copy(this.centre);
    this.camera.position.copy(this.centre).addScaledVector(this.backward, DISTANCE);
    this.camera.zoom = 1;
    this.camera.lookAt(this.target);
  }

  fit(aspect: number): void {
    const { camera, reach } = this;
    const top = Math.max(reach[1], reach[0] / aspect) * (this.view.flat ? 1 : 1.04) || 1;
    Object.assign(camera, { left: -top * aspect, right: top * aspect, top, bottom: -top });
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
  }

  /** Dragging turns a view in space, and shifts a flat one. */
  steerFrom(canvas: HTMLCanvasElement, signal: AbortSignal): void {
    // The plain wheel stays with the page.
    const passOn = (event: WheelEvent): unknown => event.ctrlKey || event.stopImmediatePropagation();
    canvas.addEventListener("wheel", passOn, { capture: true, passive: true });
    const controls = new OrbitControls(this.camera, canvas);
    Object.assign(controls, { target: this.target, minZoom: 0.5, maxZoom: 1000, keyRotateSpeed: 20 });
    if (this.view.flat) {
      controls.enableRotate = false;
      controls.mouseButtons.LEFT = controls.mouseButtons.RIGHT;
    }
    controls.update();
    controls.listenToKeyEvents(canvas);
    controls.addEventListener("change", this.onMove);
    canvas.style.touchAction = "pan-y";
    signal.addEventListener("abort", () => controls.dispose());
  }
}
