export { type LuFactor, type LuOptions, lu } from "./lu";
export { DenseMatrix, type DenseShape } from "./matrix";
export { type DenseProduct, denseProduct, multiplyDense } from "./product";
export { type Eigenpairs, symmetricEigen } from "./symmetric-eigen";
