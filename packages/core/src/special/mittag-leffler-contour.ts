/**
 * E_{α,β}(z) = (1/2πi) ∫ e^s F(s) ds with F = s^(α−β)/(s^α − z), by the trapezoid rule on the parabola s = μ(1 + iu)².
 * The effect of a pole of F on that rule is known in closed form, so the parabola need not avoid the poles.
 *
 * Where α − β is near an integer n ≥ 0, E can be far smaller than the integrand. The rule is then applied to F − F₀,
 * with F₀ = s^n/(s^a − z) and a = 0 or 1. The integral of F₀ is 0 or z^n·e^z, and expm1 gives the difference.
 */

/** The rule's error is about exp(−DIGITS), relative to the integrand. */
const DIGITS = 37;

/** Complex numbers of each node, as real and imaginary parts: s, s^α − 1, and P and Q of the numerator P − zQ. */
const STRIDE = 8;

interface Parabola {
  readonly mu: number;
  readonly step: number;
  /** The half-width in Im u over which the error estimate holds. Poles beyond it do not matter. */
  readonly strip: number;
}

interface Rule {
  readonly alpha: number;
  readonly beta: number;
  /** The nodes are u = (k + offset)·step. */
  readonly offset: number;
  /** The a of F₀, if that is subtracted. */
  readonly subtracted: 0 | 1 | undefined;
  readonly nodes: readonly number[];
}

/** Passes through the saddle of e^s·s^−β, with the largest step that the singularity at s = 0 allows. */
function parabola(beta: number): Parabola {
  const mu = Math.max(1.5, beta);
  const strip = Math.min(beta > 1.5 ? 0.8 : 0.9, 2.5 / Math.sqrt(mu));
  const growth = mu * strip * (strip - 2) - Math.max(2 * beta - 1, 0) * Math.log(1 - strip);
  return { mu, strip, step: (2 * Math.PI * strip) / (DIGITS + Math.max(growth, 0)) };
}

/** Appends (re + i·im)·expm1(x + iy). */
function pushTimesExpm1(nodes: number[], re: number, im: number, x: number, y: number): void {
  const grown = Math.expm1(x);
  const half = Math.sin(y / 2);
  const real = grown - 2 * half * half * (1 + grown);
  const imaginary = (1 + grown) * Math.sin(y);
  nodes.push(re * real - im * imaginary, re * imaginary + im * real);
}

function buildRule(alpha: number, beta: number, offset: number, subtracted: Rule["subtracted"]): Rule {
  const { mu, step } = parabola(beta);
  const power = subtracted === undefined ? alpha - beta : Math.round(alpha - beta);
  const nodes: number[] = [];
  let largest = Number.NEGATIVE_INFINITY;
  for (let k = 0; k < 1000; k++) {
    const u = (k + offset) * step;
    const sRe = mu * (1 - u * u);
    const sIm = 2 * mu * u;
    const logSize = Math.log(mu * (1 + u * u));
    const angle = 2 * Math.atan(u);
    const exponent = sRe + power * logSize;
    largest = Math.max(largest, exponent);
    if (exponent < largest - DIGITS - 2) break;
    // The weight e^s·s^power·ds/(2πi), doubled for the conjugate node; ds/du = 2i·√(μs).
    const size = (((u === 0 ? 1 : 2) * step * Math.sqrt(mu)) / Math.PI) * Math.exp(exponent + logSize / 2);
    const phase = sIm + (power + 0.5) * angle;
    const re = size * Math.cos(phase);
    const im = size * Math.sin(phase);
    // s^α − 1, which keeps its digits for a small α.
    nodes.push(sRe, sIm);
    pushTimesExpm1(nodes, 1, 0, alpha * logSize, alpha * angle);
    if (subtracted === undefined) {
      nodes.push(re, im, 0, 0);
      continue;
    }
    // F − F₀ = s^n·[s^α·expm1((a − β − n)·ln s) − z·expm1((α − β − n)·ln s)]/((s^α − z)(s^a − z)).
    const powerRe = 1 + nodes[nodes.length - 2];
    const powerIm = nodes[nodes.length - 1];
    const first = subtracted - power - beta;
    const second = alpha - Math.round(alpha) - (beta + (power - Math.round(alpha)));
    pushTimesExpm1(nodes, re * powerRe - im * powerIm, re * powerIm + im * powerRe, first * logSize, first * angle);
    pushTimesExpm1(nodes, re, im, second * logSize, second * angle);
  }
  return { alpha, beta, offset, subtracted, nodes };
}

/** The last few rules, since callers mostly vary z alone. */
const recent: Rule[] = [];

function ruleFor(alpha: number, beta: number, offset: number, subtracted: Rule["subtracted"]): Rule {
  for (const rule of recent) {
    if (rule.alpha === alpha && rule.beta === beta && rule.offset === offset && rule.subtracted === subtracted) {
      return rule;
    }
  }
  const rule = buildRule(alpha, beta, offset, subtracted);
  if (recent.push(rule) > 4) recent.shift();
  return rule;
}

function applyRule({ nodes, subtracted }: Rule, z: number): number {
  let sum = 0;
  for (let k = nodes.length - STRIDE; k >= 0; k -= STRIDE) {
    let re = nodes[k + 2] + (1 - z);
    let im = nodes[k + 3];
    if (subtracted !== undefined) {
      const otherRe = (subtracted === 1 ? nodes[k] : 1) - z;
      const otherIm = subtracted * nodes[k + 1];
      const product = re * otherRe - im * otherIm;
      im = re * otherIm + im * otherRe;
      re = product;
    }
    sum += ((nodes[k + 4] - z * nodes[k + 6]) * re + (nodes[k + 5] - z * nodes[k + 7]) * im) / (re * re + im * im);
  }
  return sum;
}

/** The residues e^s·s^(1−β)/α at s = radius·e^(±iπ/α), for z < 0 and α > 1, the upper one times re + i·im. */
export function polePair(alpha: number, beta: number, radius: number, re = 1, im = 0): number {
  // The angle beyond π/2, so that α = 2 has no damping at all.
  const beyond = (Math.PI * (2 - alpha)) / (2 * alpha);
  const turn = (Math.PI * (1 - beta)) / alpha;
  const swing = radius * Math.cos(beyond);
  const cos = Math.cos(swing) * Math.cos(turn) - Math.sin(swing) * Math.sin(turn);
  const sin = Math.sin(swing) * Math.cos(turn) + Math.cos(swing) * Math.sin(turn);
  return (2 / alpha) * (cos * re - sin * im) * Math.exp((1 - beta) * Math.log(radius) - radius * Math.sin(beyond));
}

/** `radius` is |z|^(1/α). */
export function contourIntegral(alpha: number, beta: number, z: number, radius: number): number {
  const { mu, step, strip } = parabola(beta);
  const n = Math.round(alpha - beta);
  const cancels = n >= 0 && Math.abs(alpha - beta - n) < 0.15 && (z < 0 || (alpha < 0.5 && radius < 0.1));
  const subtracted = cancels ? (alpha < 0.5 ? 0 : 1) : undefined;
  const known = subtracted === 1 ? z ** n * Math.exp(z) : 0;

  // A pole at u adds its residue times 1/(1 − q), with q = exp(−2πi·(u/step − offset)).
  const halfAngle = z > 0 ? 0 : Math.PI / (2 * alpha);
  const poleRe = Math.sqrt(radius / mu) * Math.sin(halfAngle);
  const poleIm = 1 - Math.sqrt(radius / mu) * Math.cos(halfAngle);
  if ((z < 0 && alpha <= 1) || poleIm >= strip) return known + applyRule(ruleFor(alpha, beta, 0.5, subtracted), z);

  const touchesNode = Math.abs(poleIm) < step && Math.abs(((poleRe / step) % 1) - 0.5) < 0.25;
  const offset = touchesNode ? 0 : 0.5;
  const qSize = Math.exp((2 * Math.PI * poleIm) / step);
  const qAngle = -2 * Math.PI * (poleRe / step - offset);
  const re = 1 - qSize * Math.cos(qAngle);
  const im = qSize * Math.sin(qAngle);
  const square = re * re + im * im;
  const poles =
    z > 0
      ? Math.exp(radius + (1 - beta) * Math.log(radius)) / (alpha * re)
      : polePair(alpha, beta, radius, re / square, im / square);
  return known + poles + applyRule(ruleFor(alpha, beta, offset, subtracted), z);
}
