import { findByName, InputError } from "subdiff/core";
import { alikhanov } from "./alikhanov.ts";
import { cqBdf1, cqBdf2, cqBdf3, cqBdf4, cqBdf5, cqBdf6 } from "./cq-bdf.ts";
import { fractionalCn } from "./fractional-cn.ts";
import { l1 } from "./l1.ts";
import { l1Corrected } from "./l1-corrected.ts";
import { petrovGalerkin } from "./petrov-galerkin.ts";
import type { Scheme } from "./scheme.ts";
import { backwardEuler, crankNicolson, forwardEuler } from "./theta.ts";
import { waveL1, waveL1Source } from "./wave-l1.ts";

/** The built-in schemes. */
export const schemes: readonly Scheme[] = [
  l1,
  l1Corrected,
  alikhanov,
  cqBdf1,
  cqBdf2,
  cqBdf3,
  cqBdf4,
  cqBdf5,
  cqBdf6,
  fractionalCn,
  petrovGalerkin,
  waveL1,
  waveL1Source,
  forwardEuler,
  backwardEuler,
  crankNicolson,
];

/** The built-in scheme of that name; a scheme is passed through. */
export function findScheme(scheme: string | Scheme): Scheme {
  if (typeof scheme === "string") return findByName("scheme", scheme, schemes);
  if (typeof scheme?.stepper !== "function") throw new InputError("A scheme is a name, or the result of defineScheme.");
  return scheme;
}
