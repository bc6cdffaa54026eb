import { InputError, suggestName } from "subdiff/core";
import type { Field, FractionalTerm, Kernel, TimeFunction } from "../coefficients.ts";
import { type Derivative, derivativeOf, differentiates, isSameDerivative, rankOf } from "../derivative/operation.ts";
import { LEAST_ORDER } from "../derivative/operator.ts";
import { dependsOnTime, fieldFunction } from "../field.ts";
import type { Problem } from "../problem.ts";
import type {
  FormTerm,
  LinearFormTerm,
  NonlocalTerm,
  Operand,
  PointFormula,
  PointFunction,
  TimeOperation,
} from "./form.ts";
import { emptyProblem, heldLike, rowsOf, type SideTerms, type StatedRow } from "./rows.ts";

/**
 * What the solvers see of any problem. Unknowns go by number, and every operator in time acts on an unknown, within a
 * linear term. An operator on anything else, or within a formula, is brought to that by an auxiliary unknown.
 */

/** An unknown or its derivative along an axis, now or at the delay of this number. */
export interface Input {
  readonly unknown: number;
  readonly along?: number;
  readonly delay?: number;
}

export interface Formula {
  readonly inputs: readonly (Input | { readonly integral: Formula })[];
  readonly value: PointFunction;
  readonly slopes?: PointFormula["slopes"];
}

/** Where a term stands, and what it is tested with. */
export interface Place {
  readonly row: number;
  readonly side?: Pick<SideTerms, "name" | "among">;
  /** Whether it belongs to a condition that stands in place of the row. */
  readonly replaces?: boolean;
  readonly test?: number;
  readonly interpolated?: boolean;
}

export interface LinearTerm extends Place {
  readonly kind: "linear";
  readonly unknown: number;
  readonly along?: number;
  /** Set for ∫ coefficient·grad u·grad v with a constant coefficient, for which every space has a formula. */
  readonly isLaplacian?: boolean;
  readonly coefficient: Field;
  readonly derivative?: Derivative;
}

export type LoweredTerm =
  | LinearTerm
  | (Place & { readonly kind: "formula"; readonly formula: Formula })
  | (Place & { readonly kind: "datum"; readonly datum: Field })
  /** The operator takes its conditions from the unknown `heldAs`. */
  | (Place & {
      readonly kind: "fractional";
      readonly unknown: number;
      readonly heldAs: number;
      readonly operator: FractionalTerm;
    })
  | (Place & { readonly kind: "kernel"; readonly unknown: number; readonly kernel: Kernel });

export type TimeTerm = LinearTerm & { readonly derivative: Derivative };

/** One operator in time on the unknowns from `first` to `last`. It has one memory, whatever terms read it. */
export interface TimeGroup {
  readonly derivative: Derivative;
  readonly first: number;
  readonly last: number;
  readonly terms: readonly TimeTerm[];
}

export interface Lowered {
  readonly rows: readonly StatedRow[];
  /** The rows that are not auxiliary, which come first. */
  readonly shown: number;
  readonly terms: readonly LoweredTerm[];
  /** The highest order comes first. */
  readonly groups: readonly TimeGroup[];
  /** For each row, the group of its highest derivative, if it has one. */
  readonly leaders: readonly (TimeGroup | undefined)[];
  readonly delays: readonly (number | TimeFunction)[];
  /** Whether an operator in time has got an auxiliary unknown. */
  readonly hasHelpers: boolean;
  /** Whether the equation is M·D u + …, where each row has one derivative of its own unknown, and M is steady and symmetric. */
  readonly hasOneMass: boolean;
}

export const isTimeTerm = (term: LoweredTerm): term is TimeTerm => term.kind === "linear" && !!term.derivative;

export const isFlux = (term: LoweredTerm): boolean =>
  !term.side && (term.test !== undefined || (term.kind === "linear" && !!term.isLaplacian));

const isPlainMass = ({ side, test, along, isLaplacian }: LinearTerm): boolean =>
  !side && test === undefined && along === undefined && !isLaplacian;

function groupsOf(terms: readonly TimeTerm[], time: number): TimeGroup[] {
  const groups: { derivative: Derivative; first: number; last: number; terms: TimeTerm[] }[] = [];
  for (const term of terms.toSorted((a, b) => a.unknown - b.unknown)) {
    const { derivative, unknown } = term;
    const group = groups.find((other) => unknown <= other.last + 1 && isSameDerivative(other.derivative, derivative));
    if (group) Object.assign(group, { last: unknown, terms: [...group.terms, term] });
    else groups.push({ derivative, first: unknown, last: unknown, terms: [term] });
  }
  return groups.length > 1 ? groups.sort((a, b) => rankOf(b.derivative, time) - rankOf(a.derivative, time)) : groups;
}

function hasOneMassIn(terms: readonly TimeTerm[]): boolean {
  return (
    terms.some(isPlainMass) &&
    terms.every(
      (term) =>
        isSameDerivative(term.derivative, terms[0].derivative) &&
        differentiates(term.derivative) &&
        !term.derivative.local &&
        term.unknown === term.row &&
        term.along === term.test &&
        !(term.side && term.test !== undefined) &&
        !dependsOnTime(term.coefficient),
    )
  );
}

/** A linear term that has to be a formula, because its operand is delayed. */
function asFormula(
  { of, coefficient = 1 }: LinearFormTerm,
  test: number | undefined,
  along: number | undefined,
): FormTerm {
  const factor = fieldFunction(coefficient);
  return { kind: "formula", inputs: [{ ...of, along }], value: (u, x, y, z, t) => factor(x, y, z, t) * u, test };
}

export function lower(problem: Problem): Lowered {
  const rows = rowsOf(problem);
  const stated = rows.length;
  const axes = [...problem.domain.keys()];
  const terms: LoweredTerm[] = [];
  const delays: (number | TimeFunction)[] = problem.delay === undefined ? [] : [problem.delay];
  const helpers: { unknown: number; derivative: Derivative; row: number }[] = [];

  function numberOf({ unknown }: Operand): number {
    const names = rows.slice(0, stated).map(({ name }) => name);
    if (names.includes(unknown)) return names.indexOf(unknown);
    throw new InputError(`The form has no unknown "${unknown}". ${suggestName(String(unknown), names)}`);
  }

  function axisOf(axis: number | undefined): number | undefined {
    if (axis === undefined || axes.includes(axis)) return axis;
    throw new InputError(`A term differentiates along the axis ${axis}, which the domain lacks. The axis of x is 0.`);
  }

  /** A row that begins as −z = 0, for a new unknown z. */
  function newRow(own: Problem = emptyProblem(problem)): number {
    const row = rows.push({ name: `helper ${rows.length}`, auxiliary: true, own, terms: [], sides: [] }) - 1;
    terms.push({ kind: "linear", row, unknown: row, coefficient: -1 });
    return row;
  }

  function inputOf(operand: Operand): Input {
    const [unknown, along] = [numberOf(operand), axisOf(operand.along)];
    const { time, delay } = operand;
    if (delay !== undefined) {
      if (time) throw new InputError("An operand has `time` or `delay`, but not both. Give `time` to the whole term.");
      if (!delays.includes(delay)) delays.push(delay);
      return { unknown, along, delay: delays.indexOf(delay) };
    }
    if (!time) return { unknown, along };
    const derivative = derivativeOf(time, problem);
    let helper = helpers.find((other) => other.unknown === unknown && isSameDerivative(other.derivative, derivative));
    if (!helper) {
      helper = { unknown, derivative, row: newRow() };
      helpers.push(helper);
      terms.push({ kind: "linear", ...helper, coefficient: 1 });
    }
    return { unknown: helper.row, along };
  }

  function formulaOf({ inputs, value, slopes }: PointFormula): Formula {
    if (!Array.isArray(inputs) || typeof value !== "function")
      throw new InputError("A formula needs a list of `inputs`, and a function of them as its `value`.");
    return {
      value,
      slopes,
      inputs: inputs.map((input) => ("integral" in input ? { integral: formulaOf(input.integral) } : inputOf(input))),
    };
  }

  function addLinear(term: LinearFormTerm, place: Place): void {
    const { of, coefficient = 1, test } = term;
    const isLaplacian = test === "grad" && typeof coefficient === "number" && !place.side && of.delay === undefined;
    const pairs =
      test !== "grad"
        ? [[axisOf(test), axisOf(of.along)]]
        : isLaplacian
          ? axes.slice(0, 1).map(() => [])
          : axes.map((axis) => [axis, axis]);
    for (const [test, along] of pairs) {
      if (of.delay !== undefined) add(asFormula(term, test, along), place);
      else {
        const derivative = of.time && derivativeOf(of.time, problem);
        terms.push({
          kind: "linear",
          ...place,
          unknown: numberOf(of),
          test,
          along,
          isLaplacian,
          coefficient,
          derivative,
        });
      }
    }
  }

  /** With M·z equal to the term's vector, M times the operator on z is the operator on that vector. */
  function addUnder(time: TimeOperation, term: FormTerm, place: Place): void {
    if (
      term.kind === "linear" &&
      !term.of.time &&
      term.of.delay === undefined &&
      !dependsOnTime(term.coefficient ?? 1)
    ) {
      add({ ...term, of: { ...term.of, time } }, place);
      return;
    }
    const derivative = derivativeOf(time, problem);
    const { row, replaces = false } = place;
    const shared = terms.find(
      (other) =>
        isTimeTerm(other) &&
        other.row === row &&
        other.unknown >= stated &&
        other.replaces === replaces &&
        isSameDerivative(other.derivative, derivative),
    ) as TimeTerm | undefined;
    const unknown = shared?.unknown ?? newRow(heldLike(rows[row].own));
    if (!shared) terms.push({ kind: "linear", row, replaces, unknown, coefficient: 1, derivative });
    add(term, { row: unknown, side: place.side });
  }

  function addNonlocal(term: NonlocalTerm, place: Place): void {
    const { kind, of, ...operator } = term;
    if (of.along !== undefined || of.delay !== undefined)
      throw new InputError("A nonlocal operator acts on an unknown itself, with no `along` and no `delay`.");
    const isSteady = term.kind === "kernel" || !dependsOnTime(term.coefficient ?? 1);
    if (of.time && isSteady) addUnder(of.time, { ...term, of: { unknown: of.unknown } }, place);
    else if (term.kind === "kernel")
      terms.push({ kind: "kernel", ...place, unknown: numberOf(of), kernel: term.kernel });
    else {
      const { unknown } = inputOf(of);
      terms.push({ kind: "fractional", ...place, unknown, heldAs: numberOf(of), operator: operator as FractionalTerm });
    }
  }

  function add({ time, ...rest }: FormTerm, where: Place): void {
    const term = rest as FormTerm;
    const place = { ...where, interpolated: term.interpolated };
    if (time) addUnder(time, term, where);
    else if (term.kind === "linear") addLinear(term, place);
    else if (term.kind === "formula")
      terms.push({ kind: "formula", ...place, test: axisOf(term.test), formula: formulaOf(term) });
    else if (term.kind === "datum") terms.push({ kind: "datum", ...place, test: axisOf(term.test), datum: term.datum });
    else if (term.kind === "fractional" || term.kind === "kernel") addNonlocal(term, where);
    else {
      throw new InputError(
        `There is no term "${(term as FormTerm).kind}". Choose from: linear, formula, datum, fractional, kernel.`,
      );
    }
  }

  for (const [row, own] of rows.slice().entries()) {
    for (const term of own.terms) add(term, { row });
    for (const { name, among, replaces, terms } of own.sides)
      for (const term of terms) add(term, { row, side: { name, among }, replaces });
  }
  const inTime = terms.filter(isTimeTerm);
  const groups = groupsOf(inTime, problem.time);
  return {
    ...{ rows, terms, groups, delays },
    shown: rows.filter(({ auxiliary }) => !auxiliary).length,
    leaders: rows.map((_, row) =>
      groups.find((group) => differentiates(group.derivative) && group.terms.some((term) => term.row === row)),
    ),
    hasHelpers: rows.length > stated,
    hasOneMass:
      !terms.some(({ replaces }) => replaces) &&
      rows.every((_, row) => hasOneMassIn(inTime.filter((term) => term.row === row))),
  };
}

/** The inputs of a formula and of the integrals in it. */
export const inputsOf = ({ inputs }: Formula): Input[] =>
  inputs.flatMap((input) => ("integral" in input ? inputsOf(input.integral) : [input]));

/** Whether a formula holds an integral, by which it is not differentiated. */
export const hasIntegrals = ({ terms }: Lowered): boolean =>
  terms.some((term) => term.kind === "formula" && term.formula.inputs.some((input) => "integral" in input));

export function leadingOrderOf({ groups, rows }: Lowered): number | TimeFunction {
  const orders = groups.map(({ derivative }) => derivative.order);
  if (orders.length < 2) return orders[0] ?? (rows[0].own.steady ? 1 : LEAST_ORDER);
  const at = (t: number): number => Math.max(...orders.map((order) => (typeof order === "number" ? order : order(t))));
  return orders.every((order) => typeof order === "number") ? at(0) : at;
}

/** The highest order in time of a problem: `alpha`, or the greatest among its terms and its unknowns. */
export function leadingOrder(
  problem: Pick<Problem, "alpha" | "derivative" | "system" | "form">,
): number | TimeFunction {
  return leadingOrderOf(lower({ domain: [], time: 1, ...problem }));
}

/**
 * The scalar problems of a system, or else the problem itself. Of a form it gives each row that is not auxiliary, with
 * its data and its highest order in time, but without its terms.
 */
export function equationsOf(problem: Problem): readonly Problem[] {
  if (!problem.form) return problem.system?.unknowns.map((unknown) => unknown.problem) ?? [problem];
  const { rows, shown, leaders } = lower(problem);
  return rows
    .slice(0, shown)
    .map(({ own }, row) =>
      problem.steady ? own : { ...own, alpha: leaders[row]?.derivative.order ?? leadingOrder(problem) },
    );
}

/** Whether a source, a boundary datum or a term in u(0) changes with time. */
export function dataMove({ rows, terms, groups }: Lowered): boolean {
  const fields = rows.flatMap(({ own: { source = 0, boundary, sides } }) => [
    source,
    ...Object.values(boundary ?? {}).map((side) => side?.value ?? 0),
    ...Object.values(sides ?? {}).flatMap(({ value, flux = [] }) => [value, ...flux]),
  ]);
  const data = terms.flatMap((term) => (term.kind === "datum" ? [term.datum] : []));
  return [...fields, ...data].some(dependsOnTime) || groups.some(({ derivative }) => derivative.operator?.initial);
}
