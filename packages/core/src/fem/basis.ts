import type { Mesh } from "../mesh/mesh.ts";
import { simplexRule, tensorRule } from "../quadrature/cells.ts";
import type { QuadratureRule } from "../quadrature/gauss.ts";
import { type LagrangeElement, lagrangeElement } from "./element.ts";
import { numberNodes } from "./numbering.ts";
import { cellPattern, type SparsePattern } from "./pattern.ts";

/** The Lagrange functions of a mesh, with the cells and the rule over which forms in them are integrated. */
export interface FiniteElementBasis {
  readonly dimension: number;
  readonly size: number;
  /** `dimension` coordinates a node. */
  readonly nodes: Float64Array;
  readonly element: LagrangeElement;
  /** The element's nodes in each cell, and in each facet of each side. */
  readonly cells: Int32Array;
  readonly sides: readonly Int32Array[];
  readonly rule: QuadratureRule;
  /** The degree to which `rule` is exact. */
  readonly quadrature: number;
  /** The pattern that all matrices of this basis share, found on first use. */
  pattern(): SparsePattern;
}

function ruleOf({ shape, dimension }: LagrangeElement, degree: number): QuadratureRule {
  return (shape === "box" ? tensorRule : simplexRule)(dimension, degree);
}

/** P1 or P2 on simplices, Q1 or Q2 on boxes. The default rule is the least that integrates the mass matrix exactly. */
export function lagrangeBasis(mesh: Mesh, degree = 1, quadrature = 2 * degree): FiniteElementBasis {
  const { dimension } = mesh;
  const element = lagrangeElement(mesh.shape, dimension, degree);
  const { nodes, cells, sides } = numberNodes(mesh, element);
  const size = nodes.length / dimension;
  let found: SparsePattern | undefined;
  const pattern = (): SparsePattern => {
    found ??= cellPattern(size, cells, element.functions.length);
    return found;
  };
  return { dimension, size, nodes, element, cells, sides, rule: ruleOf(element, quadrature), quadrature, pattern };
}

/** The same functions, integrated by a rule of another degree. */
export function withQuadrature(basis: FiniteElementBasis, quadrature: number): FiniteElementBasis {
  return quadrature === basis.quadrature ? basis : { ...basis, quadrature, rule: ruleOf(basis.element, quadrature) };
}

/** The same functions, integrated over one side of the boundary. Forms on it take values only, not derivatives. */
export function boundaryBasis(basis: FiniteElementBasis, side: number): FiniteElementBasis {
  const element = lagrangeElement(basis.element.shape, basis.dimension - 1, basis.element.degree);
  return { ...basis, element, cells: basis.sides[side], sides: [], rule: ruleOf(element, basis.quadrature) };
}
