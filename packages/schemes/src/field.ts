import type { Field, SeparatedField, SpaceFunction, SpaceTimeFunction } from "./problem.ts";

/** A field that does not depend on time, and so is assembled once. */
export function steady(space: SpaceFunction): Field {
  return { terms: [{ space }] };
}

/** Any field in the form Σ terms + rest. */
export function separated(field: Field): SeparatedField {
  if (typeof field === "number") return { terms: field === 0 ? [] : [{ space: () => field }] };
  return typeof field === "function" ? { terms: [], rest: field } : field;
}

export function dependsOnTime(field: Field): boolean {
  const { terms, rest } = separated(field);
  return rest !== undefined || terms.some((term) => term.time !== undefined);
}

/** Any field as a plain function. */
export function fieldFunction(field: Field): SpaceTimeFunction {
  if (typeof field === "function") return field;
  if (typeof field === "number") return () => field;
  const { terms, rest } = field;
  return (x, y, z, t) => {
    let sum = rest ? rest(x, y, z, t) : 0;
    for (const { time, space } of terms) sum += (time ? time(t) : 1) * (space ? space(x, y, z) : 1);
    return sum;
  };
}
