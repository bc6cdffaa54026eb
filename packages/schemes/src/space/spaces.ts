import { fd } from "./differences.ts";
import { p1, p2, q1 } from "./elements.ts";
import type { Space } from "./space.ts";

/** The spaces that can be chosen by name. */
export const spaces: readonly Space[] = [fd, p1, p2, q1];
