import { negative, quotient } from "./algebra.ts";
import { differentiate, linearParts, switchesOf } from "./derivative.ts";
import { FUNCTIONS } from "./functions.ts";
import {
  improperIntegral,
  integrate,
  limitAtZero,
  type MemoryIntegral,
  memoryIntegral,
  type RealFunction,
  signChanges,
} from "./quadrature.ts";
import { remembered } from "./remembered.ts";
import {
  AXES,
  dependsOn,
  type Expression,
  freeVariables,
  holdsKind,
  isComparison,
  VARIABLES,
  type Variable,
} from "./tree.ts";

/**
 * Turns a tree into JavaScript. No text of the user's gets there: the code holds operators, printed numbers,
 * names from VARIABLES, and numbered temporaries and helpers.
 */

export type Compiled = (...values: number[]) => number;

/** How what has no closed form is computed. */
export interface Quadrature {
  readonly integrate: typeof integrate;
  readonly improper: (f: RealFunction) => number;
  readonly memoryIntegral: (fixedNu?: number) => MemoryIntegral;
}

export const ADAPTIVE: Quadrature = { integrate, memoryIntegral, improper: (f) => improperIntegral(f).value };

/** A function body. What does not depend on its own variable is computed once, in the body around it. */
interface Body {
  readonly lines: string[];
  readonly names: Map<string, string>;
  readonly inside?: { readonly outer: Body; readonly bound: Variable };
}

const literal = (value: number): string => `(${Number(value)})`;

function isAlongOneAxis(expression: Expression): boolean {
  const [only, ...others] = freeVariables(expression);
  return others.length === 0 && AXES.some((axis) => axis === only);
}

function powerCode(base: string, exponent: string, value: number | undefined): string {
  const size = Math.abs(value ?? 0);
  const direct =
    size === 0.5
      ? `Math.sqrt(${base})`
      : Number.isInteger(size) && size >= 1 && size <= 8
        ? Array(size).fill(base).join("*")
        : undefined;
  if (direct === undefined) return `${base}**${exponent}`;
  return (value as number) < 0 ? `1/(${direct})` : direct;
}

/** `parameters` are the arguments of the result, and must include every variable of the expression. */
export function compile(
  root: Expression,
  parameters: readonly Variable[],
  quadrature: Quadrature = ADAPTIVE,
): Compiled {
  const unbound = freeVariables(root).find((name) => !parameters.includes(name));
  if (unbound) throw new Error(`The variable ${unbound} is not a parameter.`);
  const helpers: unknown[] = [];
  const helper = (value: unknown): string =>
    `h${helpers.includes(value) ? helpers.indexOf(value) : helpers.push(value) - 1}`;
  const own = (name: string): Variable => VARIABLES[VARIABLES.indexOf(name as Variable)];
  let count = 0;

  function lambda(expression: Expression, bound: Variable, outer: Body): string {
    const body: Body = { lines: [], names: new Map(), inside: { outer, bound } };
    const result = emit(expression, body);
    return `(${bound})=>{${body.lines.join("")}return ${result};}`;
  }

  function caputoCode({ args: [of, order, whole] }: Expression, body: Body): string {
    const m = whole.value as number;
    const v = m === 2 ? differentiate(of, "t") : of;
    const kinks = switchesOf(of, "t").map((part) => {
      const line = linearParts(part, "t");
      return line
        ? emit(negative(quotient(line[1], line[0])), body)
        : `...${helper(signChanges)}(${lambda(part, "t", body)},0,t)`;
    });
    const rule = helper(quadrature.memoryIntegral(order.value === undefined ? undefined : m - order.value));
    const integrands = `${lambda(v, "t", body)},${lambda(differentiate(v, "t"), "t", body)}`;
    const at = `((t)=>${rule}(${integrands},${literal(m)}-${emit(order, body)},t,[${kinks}]))`;
    const name = `v${count++}`;
    body.lines.push(`const ${name}=${at};`);
    return `t>0?${name}(t):${helper(limitAtZero)}(${name})`;
  }

  function code(expression: Expression, body: Body): string {
    const { kind, name, args } = expression;
    if (kind === "caputo") return caputoCode(expression, body);
    if (kind === "improper") return `${helper(quadrature.improper)}(${lambda(args[0], own(name), body)})`;
    if (kind === "integral")
      return `${helper(quadrature.integrate)}(${lambda(args[0], own(name), body)},${emit(args[1], body)},${emit(args[2], body)})`;
    const conditions = kind === "product" ? args.filter(isComparison) : [];
    if (conditions.length > 0 && holdsKind(expression, "improper")) {
      // An integral is dear, and need not converge where it is switched off.
      const lazy: Body = { lines: [], names: new Map() };
      const value = args.filter((arg) => !isComparison(arg)).map((arg) => emit(arg, lazy));
      return `${conditions.map((arg) => emit(arg, body)).join("&&")}?(()=>{${lazy.lines.join("")}return ${value.join("*")};})():0`;
    }
    const parts = args.map((arg) => emit(arg, body));
    if (kind === "sum") return parts.join("+");
    if (kind === "power") return powerCode(parts[0], parts[1], args[1].value);
    if (kind === "call") return `${helper(isAlongOneAxis(expression) ? remembered(name) : FUNCTIONS[name])}(${parts})`;
    const guards = parts.filter((_, k) => isComparison(args[k]));
    return guards.length ? `${guards.join("&&")}?${parts.join("*")}:0` : parts.join("*");
  }

  function emit(expression: Expression, body: Body): string {
    if (expression.value !== undefined) return literal(expression.value);
    if (expression.kind === "variable") return own(expression.name);
    if (!expression.variables && expression !== root) return literal(compile(expression, [], quadrature)());
    if (body.inside && !dependsOn(expression, body.inside.bound)) return emit(expression, body.inside.outer);
    let name = body.names.get(expression.key);
    if (!name) {
      const text = code(expression, body);
      name = `v${count++}`;
      body.lines.push(`const ${name}=${text};`);
      body.names.set(expression.key, name);
    }
    return name;
  }

  const body: Body = { lines: [], names: new Map() };
  const result = emit(root, body);
  const source = `"use strict";return (${parameters.map(own)})=>{${body.lines.join("")}return ${result};};`;
  return new Function(...helpers.map((_, k) => `h${k}`), source)(...helpers);
}
