import { cgls } from "./cgls.ts";
import { iteratedTikhonov } from "./iterated-tikhonov.ts";
import { fractionalLandweber, landweber, powerLandweber } from "./landweber.ts";
import type { Regularizer } from "./regularizer.ts";
import { generalizedTikhonov, quasiBoundary, revisedTikhonov, tikhonov } from "./tikhonov.ts";
import { truncatedSvd } from "./truncation.ts";

/** The built-in regularisers, with their default options. */
export const regularizers: readonly Regularizer[] = [
  tikhonov(),
  generalizedTikhonov(),
  revisedTikhonov(),
  iteratedTikhonov(),
  quasiBoundary(),
  truncatedSvd(),
  landweber(),
  fractionalLandweber(),
  powerLandweber(),
  cgls(),
];
