export * from "./contract.ts";
export { type OpenCluster, openCluster } from "./open.ts";
