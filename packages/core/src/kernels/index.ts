export { type VectorBank, vectorBank } from "./bank.ts";
