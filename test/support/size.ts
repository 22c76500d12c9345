// `npm test` runs the tests at a size that is quick. `npm run test:large` runs the same tests again at their full size.

export const FULL_SIZE = Boolean(process.env.XMLSIFT_FULL_SIZE);

/** Chooses a count, a length or a list of cases. The quick one must still reach the code that the test is about. */
export function sized<T>(quick: T, full: T): T {
  return FULL_SIZE ? full : quick;
}
