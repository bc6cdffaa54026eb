import { expect, test } from "vitest";
import { findByName, suggestName } from "./names.ts";

test("a near miss gets its neighbour, and anything else the whole list", () => {
  expect(suggestName("difusion", ["diffusion", "domain"])).toBe('Did you mean "diffusion"?');
  expect(suggestName("Tiem", ["time", "alpha"])).toBe('Did you mean "time"?');
  expect(suggestName("viscosity", ["time", "alpha"])).toBe("Choose from: time, alpha.");
  expect(() => findByName("scheme", "l2", [{ name: "l1" }])).toThrow('There is no scheme "l2". Did you mean "l1"?');
});
