// One line here registers a scheme: it gets its name in every command, and the tests validate it.
export { alikhanov } from "./alikhanov.ts";
export { cqBdf1, cqBdf2, cqBdf3, cqBdf4, cqBdf5, cqBdf6 } from "./cq-bdf.ts";
export { fractionalCn } from "./fractional-cn.ts";
export { l1 } from "./l1.ts";
export { l1Corrected } from "./l1-corrected.ts";
export { petrovGalerkin } from "./petrov-galerkin.ts";
export { backwardEuler, crankNicolson, forwardEuler } from "./theta.ts";
export { waveL1, waveL1Source } from "./wave-l1.ts";
