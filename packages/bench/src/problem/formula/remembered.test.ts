import fc from "fast-check";
import { expect, test } from "vitest";
import { FUNCTIONS } from "./functions.ts";
import { remembered } from "./remembered.ts";

test("a remembered function gives the same bits, at first and again", () => {
  const names = fc.constantFrom("sin", "exp", "log", "tanh", "erf", "asin");
  const argument = fc.oneof(fc.double(), fc.double({ min: -4, max: 4 }), fc.constantFrom(0, -0, Infinity, 1e-300));
  fc.assert(
    fc.property(names, fc.array(argument), (name, list) => {
      for (const x of [...list, ...list]) expect(remembered(name)(x)).toBe(FUNCTIONS[name](x));
    }),
  );
});
