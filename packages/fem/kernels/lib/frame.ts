// The derivative of the geometry map at one point of two cells. Vectors have three components, even in the plane.
import { zero } from "../../../runtime/kernels/lib/simd";
import { dot, minor, pair, setPair } from "./pairs";

/** Three tangents dx/dxi_a, the columns of the Jacobian. */
export const TANGENTS: i32 = 0;
/** Three gradients of the reference coordinates xi_a. */
export const GRADIENTS: i32 = 9;
/** The ratio of measures, with the sign of the orientation unless the cell is a surface in space. */
export const DETERMINANT: i32 = 18;
export const FRAME_SIZE: i32 = 19;

// @inline
function setGradient(frame: usize, a: i32, scale: v128, x: v128, y: v128, z: v128): void {
  setPair(frame, GRADIENTS + 3 * a, f64x2.mul(scale, x));
  setPair(frame, GRADIENTS + 3 * a + 1, f64x2.mul(scale, y));
  setPair(frame, GRADIENTS + 3 * a + 2, f64x2.mul(scale, z));
}

/** Completes a frame from its tangents. An interval borrows the y-axis as the second, and a plane cell its normal as the third. */
// @inline
export function invertFrame(frame: usize, dimension: i32, spaceDimension: i32): void {
  const ax = pair(frame, 0);
  const ay = pair(frame, 1);
  const az = pair(frame, 2);
  const bx = dimension === 1 ? zero() : pair(frame, 3);
  const by = dimension === 1 ? f64x2.splat(1) : pair(frame, 4);
  const bz = dimension === 1 ? zero() : pair(frame, 5);
  const nx = minor(ay, az, by, bz);
  const ny = minor(az, ax, bz, bx);
  const nz = minor(ax, ay, bx, by);
  const cx = dimension === 3 ? pair(frame, 6) : nx;
  const cy = dimension === 3 ? pair(frame, 7) : ny;
  const cz = dimension === 3 ? pair(frame, 8) : nz;
  const volume = dot(nx, ny, nz, cx, cy, cz);
  const scale = f64x2.div(f64x2.splat(1), volume);
  setGradient(frame, 0, scale, minor(by, bz, cy, cz), minor(bz, bx, cz, cx), minor(bx, by, cx, cy));
  setGradient(frame, 1, scale, minor(cy, cz, ay, az), minor(cz, cx, az, ax), minor(cx, cy, ax, ay));
  setGradient(frame, 2, dimension === 3 ? scale : zero(), nx, ny, nz);
  setPair(frame, DETERMINANT, dimension === 3 ? volume : spaceDimension < 3 ? nz : f64x2.sqrt(volume));
}
