import { findByName, InputError } from "subdiff/core";
import * as builtIn from "./built-in.ts";
import type { Scheme } from "./scheme.ts";

/** The built-in schemes, by their range of α and then by name. */
export const schemes: readonly Scheme[] = Object.values(builtIn).sort(
  (a, b) => a.alpha[0] - b.alpha[0] || a.alpha[1] - b.alpha[1] || (a.name < b.name ? -1 : 1),
);

/** The built-in scheme of that name; a scheme is passed through. */
export function findScheme(scheme: string | Scheme): Scheme {
  if (typeof scheme === "string") return findByName("scheme", scheme, schemes);
  if (typeof scheme?.stepper !== "function") throw new InputError("A scheme is a name, or the result of defineScheme.");
  return scheme;
}
