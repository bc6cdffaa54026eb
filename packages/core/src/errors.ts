/** Bad input or usage. The message names the cause and the fix. The command exits with status 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** A computation broke down or did not converge. The message says where and why. The command exits with status 1. */
export class SolveError extends Error {
  override readonly name: string = "SolveError";
}
