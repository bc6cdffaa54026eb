/** Keeps the results of a pure function. Arguments with the same `nameOf` are the same; by default they are plain data. */
export function memoised<A extends readonly unknown[], R>(
  compute: (...args: A) => R,
  nameOf: (...args: A) => string = (...args) => JSON.stringify(args),
): (...args: A) => R {
  const known = new Map<string, R>();
  return (...args) => {
    const key = nameOf(...args);
    if (!known.has(key)) known.set(key, compute(...args));
    return known.get(key) as R;
  };
}
