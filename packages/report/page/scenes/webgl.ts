// Paints with three.js. One context serves all canvases, as a browser allows only a few.
import { DataTexture, DoubleSide, Mesh, Scene, ShaderMaterial, WebGLRenderer } from "three";
import { LEVELS } from "../colours";
import { AMBIENT, EDGE_DARKNESS, NO_VALUE_GREY, type Picture } from "./picture";

const vertexShader = `
attribute float level;
attribute vec3 edge;
centroid out float vLevel;
out vec3 vEdge, vPlace;
void main() {
  vLevel = level;
  vEdge = edge;
  vPlace = (modelViewMatrix * vec4(position, 1.0)).xyz;
  gl_Position = projectionMatrix * vec4(vPlace, 1.0);
}`;

const fragmentShader = `
uniform sampler2D colours;
uniform bool shaded, edges;
centroid in float vLevel;
in vec3 vEdge, vPlace;
void main() {
  vec3 colour = vLevel < -1.0 ? vec3(${NO_VALUE_GREY}) : textureLod(colours, vec2(vLevel, 0.5), 0.0).rgb;
  if (shaded) colour *= mix(${AMBIENT}, 1.0, abs(normalize(cross(dFdx(vPlace), dFdy(vPlace))).z));
  vec3 pixels = vEdge / max(fwidth(vEdge), 1e-6);
  if (edges) colour *= 1.0 - ${EDGE_DARKNESS} * max(0.0, 1.0 - min(pixels.x, min(pixels.y, pixels.z)));
  gl_FragColor = vec4(colour, 1.0);
}`;

const texture = new DataTexture(new Uint8Array(4 * LEVELS), LEVELS, 1);
const uniforms = { colours: { value: texture }, shaded: { value: true }, edges: { value: false } };
const material = new ShaderMaterial({ vertexShader, fragmentShader, uniforms, side: DoubleSide });

/** null if there is no WebGL. */
let renderer: WebGLRenderer | null | undefined;

function start(): WebGLRenderer | null {
  // Asked for here, since three.js would log an error at a refusal.
  const canvas = document.createElement("canvas");
  const context = canvas.getContext("webgl2", { antialias: true, alpha: true });
  return context && new WebGLRenderer({ canvas, context, alpha: true });
}

/** Returns false if there is no WebGL, or no longer. */
export function paintWithWebGL(target: CanvasRenderingContext2D, picture: Picture): boolean {
  if (renderer === undefined) renderer = start();
  if (!renderer || renderer.getContext().isContextLost()) return false;
  const { width, height } = target.canvas;
  if (renderer.domElement.width !== width || renderer.domElement.height !== height)
    renderer.setSize(width, height, false);
  texture.image.data?.set(picture.colours);
  texture.needsUpdate = true;
  uniforms.shaded.value = !picture.flat;
  uniforms.edges.value = picture.edges;
  material.depthTest = !picture.flat;
  const meshes = picture.geometries.map((geometry, renderOrder) =>
    Object.assign(new Mesh(geometry, material), { renderOrder, frustumCulled: false }),
  );
  renderer.render(new Scene().add(...meshes), picture.camera);
  target.clearRect(0, 0, width, height);
  target.drawImage(renderer.domElement, 0, 0);
  return true;
}
