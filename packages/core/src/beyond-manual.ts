// Exports that the manual does not describe. All of them keep working.
// Those that are not deprecated are building blocks, which are described where they are declared.
export { assembleMatrix, assembleVector } from "./fem/assemble.ts";
export { boundaryBasis, lagrangeBasis, withQuadrature } from "./fem/basis.ts";
export { integrateOver, integrateProducts } from "./fem/integrate.ts";
export { evaluationMatrix, insideTest } from "./fem/locate.ts";
export { outwardNormal } from "./fem/normals.ts";
export { cellPattern, entryIndex, zeroMatrix } from "./fem/pattern.ts";
export { roughnessOf } from "./fem/rough.ts";
export { gapAround } from "./interpolation.ts";
export { vectorBank } from "./kernels/bank.ts";
export { withKernelThread } from "./kernels/thread.ts";
export { meshSolver, usesMultigrid } from "./linalg/choice.ts";
export {
  complexEigenvalues,
  denseCholesky,
  denseLeastSquares,
  denseLu,
  denseSvd,
  generalisedEigen,
  symmetricEigen,
} from "./linalg/decompositions.ts";
export { denseFromRows, denseFromSparse, denseMultiplyTransposed, denseRow, transposeDense } from "./linalg/dense.ts";
export { incompleteLu } from "./linalg/incomplete.ts";
export { conjugateGradient, gmres } from "./linalg/krylov.ts";
export { spectralRule } from "./linalg/lanczos.ts";
export { polynomialPredictor } from "./linalg/predictor.ts";
export { denseProduct } from "./linalg/product.ts";
export {
  /** @deprecated It keeps working, but is not meant for new programs. */
  sequenceSolver,
} from "./linalg/sequence.ts";
export { multiply, multiplyTransposed, submatrix, transposeSparse } from "./linalg/sparse.ts";
export { stencilProduct } from "./linalg/stencil.ts";
export { axpy, normMax, scaleVector } from "./linalg/vector.ts";
export { diskMesh } from "./mesh/disk.ts";
export { gridMesh } from "./mesh/grid.ts";
export { simplexMesh } from "./mesh/mesh.ts";
export { findByName, nearestName, suggestName } from "./names.ts";
export { findRoot, minimiseScalar } from "./optimize/scalar.ts";
export { gaussJacobi, gaussLegendre } from "./quadrature/gauss.ts";
export { median, quantile, studentQuantile } from "./random/statistics.ts";
export { logGamma } from "./special/gamma.ts";
export { hermiteFunctions, hermiteGrid } from "./special/hermite.ts";
export {
  /** @deprecated It keeps working, but is not meant for new programs. */
  createFft,
  nextPowerOfTwo,
} from "./transform/fft.ts";
export { modalTransform } from "./transform/modes.ts";
export { circulantProduct, toeplitzSymbol } from "./transform/toeplitz.ts";
